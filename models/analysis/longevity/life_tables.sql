{{ config(materialized='batched') }}

-- One row for each series, year and age interval: the period life table, with its verdict.

with intervals as (
    select
        population,
        subgroup,
        year,
        unnest(result.life_table, recursive := true)
    from {{ ref('int_life_tables') }}
    where {{ in_batch('population') }}
)

select
    population,
    sex,
    subgroup,
    year,
    intervals.* exclude (population, sex, subgroup, year)
from intervals
order by population, sex, subgroup, year, age
