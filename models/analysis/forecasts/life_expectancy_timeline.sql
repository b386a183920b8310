{{ config(materialized='batched') }}

-- One row for each series and year: observed and forecast life expectancy on one axis.

with observed as (
    select
        population,
        sex,
        subgroup,
        year,
        first_age as age,
        life_expectancy as observed,
        life_expectancy_65 as observed_65,
        last_age is not null as is_partial,
        {{ doubt_of('longevity') }} as observed_doubt
    from {{ ref('longevity') }} as longevity
    where life_expectancy is not null and {{ in_batch('population') }}
),

forecasts as not materialized (
    select * from {{ ref('forecast_life_expectancy') }}
    where
        list_contains({{ setting('forecast_models') }}::varchar[], model)
        and {{ in_batch('population') }}
),

-- Each series takes the first of the named models with a reliable forecast, or else with any.
preferred as (
    select
        population,
        sex,
        subgroup,
        model,
        is_reliable,
        year,
        min(age) as age,
        max(life_expectancy) filter (where age = 65) as forecast_65
    from forecasts
    group by population, sex, subgroup, model, is_reliable, year
    qualify dense_rank() over (
        partition by population, sex, subgroup
        order by is_reliable desc, list_position({{ setting('forecast_models') }}::varchar[], model)
    ) = 1
),

forecast as (
    select
        forecasts.* exclude (life_expectancy, status, reason, is_reliable),
        {{ doubt_of('forecasts') }} as forecast_doubt,
        life_expectancy as forecast,
        forecast_65
    from forecasts
    inner join preferred using (population, sex, subgroup, model, year, age)
)

select
    population,
    sex,
    subgroup,
    year,
    age,
    if(observed is null, 'forecast', 'observed') as kind,
    coalesce(observed, forecast) as life_expectancy,
    observed,
    forecast,
    lower_80,
    upper_80,
    lower_95,
    upper_95,
    model,
    observed_65,
    forecast_65,
    is_partial,
    {{ verdict('observed_doubt', 'forecast_doubt') }}
from observed
full join forecast using (population, sex, subgroup, year, age)
order by population, sex, subgroup, year, age
