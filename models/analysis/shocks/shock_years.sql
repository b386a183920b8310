select
    population,
    year,
    {{ setting('shock_years') }} is null as is_detected,
    first(relative_excess order by deaths desc nulls last, sex asc, subgroup asc) as relative_excess
from {{ ref('excess_deaths') }}
group by population, year
order by population, year
