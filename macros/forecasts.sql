{# What to group series by so that a forecast UDF gets all that a joint model joins. #}
{% macro forecast_block() -%}
    {%- if var('coherent_over') == 'population' -%}
        {%- if execute is false %}{% do config(tags=['joins_populations']) %}{% endif -%}
        ''
    {%- else -%}
        population
    {%- endif -%}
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


{#
    The rows that forecasts read, of those that are `wanted`. The multinomial models need the exposure
    of the year before the first one fitted.
#}
{% macro forecast_input(wanted) -%}
    select * exclude (all_cause_deaths)
    from ({{ on_source_ages() }})
    where year >= coalesce({{ setting('forecast_first_year') }} - 1, year) and {{ wanted }}
{%- endmacro %}
