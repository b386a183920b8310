{{ config(materialized='batched') }}

-- One row for each cause, model and forecast year: its share of deaths and of the gain in life.

with results as (
    select unnest(forecast_cause_shares, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, year
