-- In each scheme, a cell's causes sum to its deaths from all causes, and none is negative.
with causes as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        cause_scheme,
        sum(deaths) as in_causes,
        min(deaths) as least_cause
    from {{ ref('fct_cause_mortality') }}
    group by all
)

select
    causes.*,
    totals.deaths
from causes
left join {{ ref('fct_mortality') }} as totals using (population, sex, subgroup, year, age)
where
    totals.deaths is null
    or least_cause < 0
    or abs(in_causes - totals.deaths) > 1e-6 + 1e-8 * totals.deaths
