{{ config(materialized='batched') }}

-- One row for each population, holding the scores and the status of all its backtests.

with series as (
    {{ forecast_input(in_batch(forecast_block())) }}
),

results as (
    select
        {{ forecast_block() }} as series_block,
        backtest(
            list(series),
            models := {{ setting('forecast_models') }},
            origins := {{ setting('backtest_origins') }},
            horizon := {{ setting('backtest_horizon') }},
            levels := {{ setting('forecast_levels') }},
            -- Observed rates cannot test bounds for the true rate.
            intervals := replace({{ setting('forecast_intervals') }}, 'underlying', 'observed'),
            coherent_over := {{ setting('coherent_over') }},
            multinomial_uncertainty := {{ setting('multinomial_uncertainty') }},
            {{ forecast_settings() }}
        ) as result
    from series
    group by series_block
)

-- A column for each table, so that reading one does not copy the others.
select
    series_block,
    unnest(result)
from results
