{{ config(materialized='batched') }}

-- One row for each estimate of a model, by age or by year where it varies with one.

with results as (
    select unnest(forecast_parameters, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, parameter, age, year
