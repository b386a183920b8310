-- In each scheme, a cell's causes sum to its deaths from all causes, and none is negative.
-- Rates alone must sum likewise. A cause given without all causes has nothing to sum to.
with lone_years as (
    select * from {{ ref('int_tabulations') }}
    where is_chosen and not is_all_causes
),

causes as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        cause_scheme,
        sum(coalesce(deaths, death_rate, 0)) as in_causes,
        min(coalesce(deaths, death_rate)) as least_cause
    from {{ ref('fct_cause_mortality') }}
    anti join lone_years using ({{ series_year() }})
    group by all
)

select
    causes.*,
    coalesce(totals.deaths, totals.death_rate, 0) as total
from causes
left join {{ ref('fct_mortality') }} as totals using (population, sex, subgroup, year, age)
where
    totals.source is null
    or least_cause < 0
    or abs(in_causes - total) > 1e-6 + 1e-8 * total
