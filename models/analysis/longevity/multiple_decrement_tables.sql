{{ config(materialized='batched') }}

with decrements as (
    select
        * exclude (result),
        unnest(result.multiple_decrement, recursive := true)
    from {{ ref('int_cause_life_tables') }}
    where {{ in_batch('population') }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    decrements.* exclude (population, sex, subgroup, cause_scheme, cause, year)
from decrements
order by population, sex, subgroup, cause_scheme, cause, year, age
