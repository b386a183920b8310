{{ config(materialized='batched') }}

-- One row for each series, forecast year and member of the ensemble: its weight in the trend.

with weights as (
    select unnest(ensemble_weights, recursive := true)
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
