-- One row for each cell of fct_mortality and each cause of each scheme that is built. A cause that
-- the input gives without all causes has its rows here alone.

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    age_width,
    if(is_nominal, null, cells.deaths) as deaths,
    if(is_nominal, null, cells.deaths_unadjusted) as deaths_unadjusted,
    if(is_nominal, null, cells.exposure) as exposure,
    cells.deaths / nullif(cells.exposure, 0) as death_rate,
    icd_revision,
    cause_age
from {{ ref('int_protected_causes') }} as cells
left join {{ ref('int_nominal_years') }} using ({{ series_year() }})
order by population, sex, subgroup, cause_scheme, cause, year, age
