select
    population,
    coalesce(facts.sex, 'total') as sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    age_width,
    sum(deaths) as deaths,
    sum(exposure) as exposure
from {{ ref('fct_cause_mortality') }} as facts
where exposure is not null
group by population, rollup (facts.sex), subgroup, cause_scheme, cause, year, age, age_width
having facts.sex is not null or count(*) = 2
