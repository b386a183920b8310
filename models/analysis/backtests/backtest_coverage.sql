{{ config(materialized='batched') }}

-- One row for each series, model, origin, measure and level of interval.

with intervals as (
    select unnest(backtest_coverage, recursive := true)
    from {{ ref('int_backtests') }}
    where {{ in_batch('series_block') }}
)

select * from intervals
order by population, sex, subgroup, cause_scheme, cause, model, origin, measure, level
