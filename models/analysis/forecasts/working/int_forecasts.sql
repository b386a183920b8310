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
        first_year := coalesce({{ setting('forecast_first_year') }}, 0),
        last_year := {{ setting('forecast_last_year') }},
        intervals := {{ setting('forecast_intervals') }},
        options := {{ setting('forecast_options') }},
        paths := {{ setting('forecast_paths') }},
        saved_paths := {{ setting('forecast_saved_paths') }},
        coherent_over := {{ setting('coherent_over') }},
        interest_rate := {{ setting('interest_rate') }},
        seed := {{ setting('seed') }},
        infant_rule := {{ setting('infant_rule') }},
        within_interval := {{ setting('within_interval') }},
        shock_years := {{ setting('shock_years') }},
        multinomial_uncertainty := {{ setting('multinomial_uncertainty') }}
    ) as result
from series
group by series_block
