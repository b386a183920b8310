-- One row for each cause in each cell of int_series that has people or deaths, summed from the
-- facts that make up the cell. A cell is left out unless all of those facts have causes.

with facts as not materialized (
    select * rename (sex as part_sex, subgroup as part_subgroup, age as part_age)
    from {{ ref('int_shown_causes') }}
),

-- A row for each single age of a cell, so that facts on a finer grid join on equality.
cell_ages as (
    select
        {{ series_year() }},
        age as cell_age,
        age_width as cell_width,
        exposure as cell_exposure,
        has_counts as cell_has_counts,
        unnest(range(age, age + coalesce(age_width, greatest({{ oldest_age() }} - age, 1))))
            as part_age
    from {{ ref('int_series') }}
    semi join facts using (population, year)
    where deaths > 0 or exposure > 0
),

series as (
    select distinct
        population,
        part_sex,
        part_subgroup
    from facts
),

-- Each series is part of itself and of its roll-ups.
parts as (
    select *
    from series
    cross join unnest(list_distinct([part_sex, 'total'])) as sexes (sex)
    cross join unnest(list_distinct([part_subgroup, 'all'])) as subgroups (subgroup)
)

select
    {{ series_year() }},
    cause_scheme,
    cause,
    cell_age as age,
    cell_width as age_width,
    {{ exact_sum('facts.deaths') }} as deaths,
    cell_exposure as exposure,
    least(min(cause_age), cell_age) as cause_age,
    cell_has_counts as has_counts
from facts
inner join parts using (population, part_sex, part_subgroup)
inner join cell_ages using ({{ series_year() }}, part_age)
where
    facts.has_counts = cell_has_counts
    and (cell_has_counts or (sex = part_sex and subgroup = part_subgroup))
group by
    {{ series_year() }}, cause_scheme, cause, cell_age, cell_width, cell_exposure, cell_has_counts
having sum(facts.exposure) >= cell_exposure * (1 - {{ threshold('negligible') }})
