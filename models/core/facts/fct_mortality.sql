-- One row for each population, sex, subgroup, year and age group: the deaths from all causes and
-- the exposure to them, from which every analysis starts.

select
    population,
    sex,
    subgroup,
    year,
    age,
    age_width,
    deaths,
    exposure,
    deaths / nullif(exposure, 0) as death_rate,
    source
from {{ ref('int_protected_mortality') }}
order by population, sex, subgroup, year, age
