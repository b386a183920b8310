{{ config(materialized='batched') }}

-- One row for each series and year: what its life table says, or why there is none.

with measures as (
    select
        population,
        subgroup,
        year,
        unnest(result.longevity, recursive := true),
        first_year,
        last_year
    from {{ ref('int_life_tables') }}
    where {{ in_batch('population') }}
)

select
    population,
    sex,
    subgroup,
    year,
    measures.* exclude (population, sex, subgroup, year)
from measures
order by population, sex, subgroup, year
