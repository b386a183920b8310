{{ config(materialized='batched') }}

-- One row for each saved path, forecast year and age: a simulated true death rate.

with results as (
    select unnest(forecast_paths, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select * exclude (cause_scheme, cause)
from results
order by population, sex, subgroup, model, path, year, age
