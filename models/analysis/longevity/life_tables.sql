with intervals as (
    select
        population,
        subgroup,
        year,
        unnest(result.life_table, recursive := true)
    from {{ ref('int_life_tables') }}
)

select
    population,
    sex,
    subgroup,
    year,
    intervals.* exclude (population, sex, subgroup, year)
from intervals
order by population, sex, subgroup, year, age
