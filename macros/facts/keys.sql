{% macro series_year() -%}
    population, sex, subgroup, year
{%- endmacro %}


{% macro all_causes() -%}
    ''
{%- endmacro %}


{% macro unknown_age() -%}
    -1
{%- endmacro %}
