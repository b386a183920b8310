{{ config(materialized='batched') }}

-- One row for each series, model, index and year: the index as fitted or projected.

with results as (
    select unnest(forecast_indices, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, index_name, year
