{{ config(materialized='batched') }}

-- One row for each population, holding every table of every model, so that nothing is fitted twice.

with series as (
    {{ forecast_input(in_batch(forecast_block())) }}
),

results as (
    select
        {{ forecast_block() }} as series_block,
        forecast(
            list(series),
            models := {{ setting('forecast_models') }},
            horizon := {{ setting('forecast_horizon') }},
            intervals := {{ setting('forecast_intervals') }},
            paths := {{ setting('forecast_paths') }},
            saved_paths := {{ setting('forecast_saved_paths') }},
            levels := {{ setting('forecast_levels') }},
            top_age := {{ setting('forecast_top_age') }},
            scenarios := {{ setting('scenarios') }},
            annuity_payments := {{ setting('annuity_payments') }},
            annuity_timing := {{ setting('annuity_timing') }},
            coherent_over := {{ setting('coherent_over') }},
            interest_rate := {{ setting('interest_rate') }},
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
