{# The named arguments that make a forecast from a past year like the published one. #}
{% macro past_forecast_settings() -%}
    first_year := coalesce({{ setting('forecast_first_year') }}, 0),
    last_year := {{ setting('forecast_last_year') }},
    options := {{ setting('forecast_options') }},
    shock_years := {{ setting('shock_years') }},
    seed := {{ setting('seed') }},
    infant_rule := {{ setting('infant_rule') }},
    within_interval := {{ setting('within_interval') }}
{%- endmacro %}
