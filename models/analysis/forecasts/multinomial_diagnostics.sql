{{ config(materialized='batched') }}

-- One row for each cause and multinomial model: whether its fit and its draws can be trusted.

with results as (
    select unnest(multinomial_diagnostics, recursive := true)
    from {{ ref('int_forecasts') }}
    where {{ in_batch('series_block') }}
)

select
    *,
    {{ is_reliable() }} as is_reliable
from results
order by population, sex, subgroup, cause_scheme, cause, model
