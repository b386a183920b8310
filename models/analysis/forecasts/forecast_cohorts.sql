{{ config(materialized='batched') }}

-- One row for each series, model, year and age: what the cohort of that age can expect.

with results as (
    select unnest(forecast_cohorts, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select * exclude (cause_scheme, cause)
from results
order by population, sex, subgroup, model, year, age
