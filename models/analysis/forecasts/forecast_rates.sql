{{ config(materialized='batched') }}

-- One row for each series, model, forecast year and age: the death rate with bounds.

with results as (
    select unnest(forecast_rates, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, year, age
