{{ config(materialized='batched') }}

with weights as (
    select unnest(result.ensemble_weights, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    member,
    weight
from weights
order by population, sex, subgroup, cause_scheme, cause, year, member
