{# What to group series by so that a forecast UDF gets all that a joint model joins. #}
{% macro forecast_block() -%}
    if({{ setting('coherent_over') }} = 'population', '', population)
{%- endmacro %}


{# The named arguments that every forecast takes, whether from today or from a past year. #}
{% macro forecast_settings() -%}
    first_year := coalesce({{ setting('forecast_first_year') }}, 0),
    last_year := {{ setting('forecast_last_year') }},
    options := {{ setting('forecast_options') }},
    shock_years := {{ setting('shock_years') }},
    old_age_smoothing := {{ setting('old_age_smoothing') }},
    seed := {{ setting('seed') }},
    infant_rule := {{ setting('infant_rule') }},
    within_interval := {{ setting('within_interval') }}
{%- endmacro %}
