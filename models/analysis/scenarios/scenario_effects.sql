-- One row for each scenario, series, forecast year and age: the scenario beside its model.

with given as (
    select {{ setting('scenarios') }} as definitions
),

scenarios as (
    select
        defined.key as scenario,
        coalesce(defined.value ->> 'model', 'ensemble') as base_model
    from given, json_each(given.definitions) as defined
),

results as (
    select
        population,
        sex,
        subgroup,
        model,
        year,
        age,
        periods.life_expectancy,
        cohorts.cohort_life_expectancy,
        cohorts.annuity,
        greatest({{ doubt_of('periods') }}, {{ doubt_of('cohorts') }}) as worst
    from {{ ref('forecast_life_expectancy') }} as periods
    inner join {{ ref('forecast_cohorts') }} as cohorts
        using (population, sex, subgroup, model, year, age)
    where model in (select unnest([scenario, base_model]) from scenarios)
),

base as (
    select *
    from results
    inner join scenarios on results.model = scenarios.base_model
),

-- A scenario that has no forecast keeps its rows, with the reason.
fits as (
    select
        population,
        sex,
        subgroup,
        model as scenario,
        {{ doubt_of() }} as worst
    from {{ ref('forecast_fits') }}
    where cause = 'all'
),

changed as (
    select * rename (model as scenario) from results
)

select
    population,
    sex,
    subgroup,
    scenario,
    year,
    age,
    base.base_model,
    changed.life_expectancy,
    changed.life_expectancy - base.life_expectancy as life_expectancy_change,
    changed.cohort_life_expectancy,
    changed.cohort_life_expectancy - base.cohort_life_expectancy as cohort_life_expectancy_change,
    changed.annuity,
    changed.annuity - base.annuity as annuity_change,
    changed.annuity / nullif(base.annuity, 0) - 1 as relative_annuity_change,
    {{ verdict('greatest(base.worst, changed.worst, fits.worst)') }}
from base
left join changed using (population, sex, subgroup, scenario, year, age)
left join fits using (population, sex, subgroup, scenario)
order by population, sex, subgroup, scenario, year, age
