-- One row for each population and shock year, from the series with the most people.

select
    population,
    year,
    {{ setting('shock_years') }} is null as is_detected,
    relative_excess,
    status,
    reason,
    is_reliable
from {{ ref('excess_deaths') }}
qualify
    row_number() over (
        partition by population, year
        order by subgroup != 'all', sex != 'total', deaths desc nulls last, sex asc, subgroup asc
    ) = 1
order by population, year
