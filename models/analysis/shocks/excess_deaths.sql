{{ config(materialized='batched') }}

with series as (
    select *
    from {{ ref('int_series') }}
    where
        year >= coalesce({{ setting('forecast_first_year') }}, year)
        and {{ in_batch('population') }}
),

shocks as (
    select
        expected_deaths(
            list(series), paths := {{ setting('forecast_paths') }}, {{ forecast_settings() }}
        ) as result
    from series
    group by population
),

expected as (
    select unnest(result, recursive := true) from shocks
)

select
    population,
    sex,
    subgroup,
    year,
    deaths,
    expected_deaths,
    lower_80 as expected_lower_80,
    upper_80 as expected_upper_80,
    lower_95 as expected_lower_95,
    upper_95 as expected_upper_95,
    deaths - expected_deaths as excess_deaths,
    deaths - expected_upper_80 as excess_lower_80,
    deaths - expected_lower_80 as excess_upper_80,
    deaths - expected_upper_95 as excess_lower_95,
    deaths - expected_lower_95 as excess_upper_95,
    excess_deaths / expected_deaths as relative_excess,
    status,
    reason
from expected
order by population, sex, subgroup, year
