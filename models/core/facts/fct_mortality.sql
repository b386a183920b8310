-- One row for each population, sex, subgroup, year and age group: the deaths from all causes and
-- the exposure to them, from which every analysis starts.

select
    population,
    sex,
    subgroup,
    year,
    age,
    age_width,
    if(is_nominal, null, cells.deaths) as deaths,
    if(is_nominal, null, cells.exposure) as exposure,
    cells.deaths / nullif(cells.exposure, 0) as death_rate,
    source
from {{ ref('int_protected_mortality') }} as cells
left join {{ ref('int_nominal_years') }} using ({{ series_year() }})
order by population, sex, subgroup, year, age
