{{ config(materialized='batched') }}

-- One row for each series and model: how well it fits, or why there is no forecast.

with results as (
    select unnest(forecast_fits, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model
