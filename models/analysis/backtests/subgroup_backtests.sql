{{ config(materialized='batched') }}

-- One row for each subgroup, or the whole population, and way to forecast it.

with series as (
    select *
    from {{ ref('int_series') }}
    where {{ in_batch('population') }}
    qualify bool_or(subgroup != 'all') over (partition by population)
),

tested as (
    select subgroup_backtests(list(series), {{ forecast_settings() }}) as result
    from series
    group by population
),

errors as (
    select unnest(result, recursive := true) from tested
)

select
    population,
    sex,
    subgroup,
    approach,
    origin,
    years,
    mean_squared_error,
    bias,
    if(mean_squared_error is null, null, rank() over approaches)::integer as rank,
    status,
    reason,
    is_reliable
from errors
window approaches as (partition by population, sex, subgroup order by mean_squared_error nulls last)
order by population, sex, subgroup, approach
