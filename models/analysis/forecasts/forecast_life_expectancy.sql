{{ config(materialized='batched') }}

-- One row for each series, model, forecast year and age: period life expectancy with bounds.

with results as (
    select unnest(forecast_life_expectancy, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select * exclude (cause_scheme, cause)
from results
order by population, sex, subgroup, model, year, age
