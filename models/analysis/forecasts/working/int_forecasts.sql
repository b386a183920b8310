{{ config(materialized='batched') }}

with series as (
    select *
    from {{ ref('int_all_series') }}
    -- The multinomial models need the exposure of the year before the first one fitted.
    where
        year >= coalesce({{ setting('forecast_first_year') }} - 1, year)
        and {{ in_batch(forecast_block()) }}
)

select
    {{ forecast_block() }} as series_block,
    forecast(
        list(series),
        models := {{ setting('forecast_models') }},
        horizon := {{ setting('forecast_horizon') }},
        intervals := {{ setting('forecast_intervals') }},
        paths := {{ setting('forecast_paths') }},
        saved_paths := {{ setting('forecast_saved_paths') }},
        coherent_over := {{ setting('coherent_over') }},
        interest_rate := {{ setting('interest_rate') }},
        multinomial_uncertainty := {{ setting('multinomial_uncertainty') }},
        {{ forecast_settings() }}
    ) as result
from series
group by series_block
