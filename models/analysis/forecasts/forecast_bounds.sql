{{ config(materialized='batched') }}

-- One row for each further interval of a forecast, at levels other than those of its own table.

with results as (
    select unnest(forecast_bounds, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by
    population, sex, subgroup, cause_scheme, cause, model,
    measure, interval_kind, level, year, age
