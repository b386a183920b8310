{{ config(materialized='batched') }}

-- One row for each series and model: its scores over all origins, and its rank.

with runs as (
    select unnest(backtest_runs, recursive := true)
    from {{ ref('int_backtests') }}
    where {{ in_batch('series_block') }}
),

scores as (
    select * from {{ ref('backtest_scores') }}
    semi join runs using (population)
),

scored as (
    select distinct
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        model,
        origin
    from scores
),

-- Any scored origin speaks for the model; failing that, the last one tried.
outcomes as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        model,
        count(scored.origin)::integer as origins,
        if(
            origins > 0,
            max({{ doubt_of('runs') }}) filter (where scored.origin is not null),
            last({{ doubt_of('runs') }} order by runs.origin)
        ) as worst,
        string_agg(
            coalesce('From ' || runs.origin || ': ', '') || runs.reason, ' ' order by runs.origin
        ) as notes
    from runs
    left join scored using (population, sex, subgroup, cause_scheme, cause, model, origin)
    group by population, sex, subgroup, cause_scheme, cause, model
),

-- A model may lack some origins or ages, so the baseline is matched to it band by band.
rates as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        own.model,
        sum(own.cells)::integer as cells,
        {{ exact_sum('own.mean_absolute_error * own.cells') }}
        / sum(own.cells) as mean_absolute_error,
        {{ exact_sum('own.bias * own.cells') }} / sum(own.cells) as bias,
        {{ exact_sum('own.coverage_80 * own.cells') }} / sum(own.cells) as coverage_80,
        {{ exact_sum('own.coverage_95 * own.cells') }} / sum(own.cells) as coverage_95,
        {{ exact_sum('own.interval_score * own.cells') }} / sum(own.cells) as interval_score,
        {{ exact_sum('own.mean_absolute_error * own.cells') }}
        / nullif({{ exact_sum('naive.mean_absolute_error * own.cells') }}, 0) as relative_error,
        {{ exact_sum('own.interval_score * own.cells') }}
        / nullif({{ exact_sum('naive.interval_score * own.cells') }}, 0) as relative_interval_score
    from scores as own
    inner join scores as naive
        using (population, sex, subgroup, cause_scheme, cause, origin, horizon, measure, age_band)
    where naive.model = 'random_walk' and measure = 'log_rate' and age_band != 'all'
    group by all
),

life_expectancy as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        model,
        avg(mean_absolute_error order by origin, horizon) as life_expectancy_error,
        avg(coverage_95 order by origin, horizon) as life_expectancy_coverage_95,
        avg(interval_score order by origin, horizon) as life_expectancy_interval_score
    from scores
    where measure = 'life_expectancy'
    group by all
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    model,
    if(relative_interval_score is null, null, rank() over series_models)::integer as rank,
    origins,
    cells,
    mean_absolute_error,
    bias,
    coverage_80,
    coverage_95,
    interval_score,
    relative_error,
    relative_interval_score,
    life_expectancy_error,
    life_expectancy_coverage_95,
    life_expectancy_interval_score,
    coalesce(struct_extract(worst, 'status'), if(cells is null, 'no_deaths', 'ok')) as status,
    if(worst is null and cells is null, 'No deaths to score.', notes) as reason,
    {{ is_reliable('status') }} and cells is not null as is_reliable
from outcomes
left join rates using (population, sex, subgroup, cause_scheme, cause, model)
left join life_expectancy using (population, sex, subgroup, cause_scheme, cause, model)
window
    series_models as (
        partition by population, sex, subgroup, cause_scheme, cause
        order by round(relative_interval_score, 9) nulls last
    )
order by population, sex, subgroup, cause_scheme, cause, model
