{# What to group series by so that a forecast UDF gets all that a joint model joins. #}
{% macro forecast_block() -%}
    if({{ setting('coherent_over') }} = 'population', '', population)
{%- endmacro %}
