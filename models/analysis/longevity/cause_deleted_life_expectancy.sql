{{ config(materialized='batched') }}

-- One row for each series, cause and year: life expectancy if nobody died of that cause.

with deleted as (
    select
        * exclude (result),
        unnest(result.cause_deleted, recursive := true)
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
    first_age,
    last_age,
    life_expectancy,
    years_gained,
    death_probability,
    {{ verdict(doubt_of('deleted'), 'table_doubt', 'cause_doubt') }},
    age_end
from deleted
order by population, sex, subgroup, cause_scheme, cause, year
