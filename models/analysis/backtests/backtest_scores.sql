{{ config(materialized='batched') }}

-- One row for each series, model, origin, horizon, measure and age band.

with scores as (
    select unnest(backtest_scores, recursive := true)
    from {{ ref('int_backtests') }}
    where {{ in_batch('series_block') }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    model,
    origin,
    horizon,
    measure,
    age_band,
    year,
    cells,
    mean_absolute_error,
    mean_squared_error,
    bias,
    coverage_80,
    coverage_95,
    width_95,
    interval_score,
    interval_score_80,
    interval_kind,
    status,
    reason,
    is_reliable
from scores
order by population, sex, subgroup, cause_scheme, cause, model, origin, horizon, measure, age_band
