{{ config(materialized='batched') }}

-- One row for each all-cause series and shock year.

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
),

sources as (
    select
        population,
        sex,
        subgroup,
        bool_and(has_counts) as has_counts
    from series
    group by all
)

select
    population,
    sex,
    subgroup,
    year,
    {{ counted('expected.deaths') }} as deaths,
    {{ counted('expected.expected_deaths') }} as expected_deaths,
    {{ counted('lower_80') }} as expected_lower_80,
    {{ counted('upper_80') }} as expected_upper_80,
    {{ counted('lower_95') }} as expected_lower_95,
    {{ counted('upper_95') }} as expected_upper_95,
    {{ counted('expected.deaths - expected.expected_deaths') }} as excess_deaths,
    expected.deaths - expected_upper_80 as excess_lower_80,
    expected.deaths - expected_lower_80 as excess_upper_80,
    expected.deaths - expected_upper_95 as excess_lower_95,
    expected.deaths - expected_lower_95 as excess_upper_95,
    expected.deaths / nullif(expected.expected_deaths, 0) - 1 as relative_excess,
    status,
    coalesce(expected.reason, if(has_counts, null, {{ rates_only_note() }})) as reason,
    is_reliable
from expected
inner join sources using (population, sex, subgroup)
order by population, sex, subgroup, year
