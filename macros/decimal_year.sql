{# The start of a day as a decimal year: 2000.0 is 1 January 2000. #}
{% macro decimal_year(day) -%}
    year({{ day }}) + (dayofyear({{ day }}) - 1) / dayofyear(make_date(year({{ day }}), 12, 31))
{%- endmacro %}
