{{ config(materialized='batched') }}

-- One row for each cell that a model fitted: its fitted rate, and how far the deaths are from it.

with results as (
    select unnest(forecast_residuals, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, year, age
