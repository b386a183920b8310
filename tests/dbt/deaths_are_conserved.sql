-- Each year's deaths in the files, less those set aside for a reason that source_reconciliation
-- gives, are the deaths in the facts. Returns the years where they differ.

with chosen as (
    select * from {{ ref('int_tabulations') }}
    where is_chosen and not is_from_rate
),

-- Protecting small cells leaves deaths out on purpose, so the rows before it are checked then.
cells as (
    select * from {{ ref('fct_mortality') }}
    where {{ setting('min_cell_deaths') }} = 0
    union all by name
    select * from {{ ref('int_aligned_counts') }}
    where {{ setting('min_cell_deaths') }} > 0 or not is_all_causes
),

facts as (
    select
        source,
        population,
        subgroup,
        year,
        sum(deaths) as published
    from cells
    semi join chosen using (source, {{ series_year() }})
    group by all
)

select *
from {{ ref('int_death_balances') }}
left join facts using (source, population, subgroup, year)
where abs(coalesce(published, 0) - expected) > 1e-6 + 1e-9 * counted
