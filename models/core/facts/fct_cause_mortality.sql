-- One row for each cell of fct_mortality and each cause of each scheme that is built.

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    age_width,
    deaths,
    deaths_unadjusted,
    exposure,
    deaths / nullif(exposure, 0) as death_rate,
    icd_revision,
    cause_age
from {{ ref('int_protected_causes') }}
order by population, sex, subgroup, cause_scheme, cause, year, age
