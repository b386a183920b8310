{#
    A sum of doubles that is the same in any row order and on any number of threads. Whole parts
    and fractions (to 12 places) are added apart, each without rounding.
#}
{% macro exact_sum(value) -%}
    if(
        count({{ value }}) = 1,
        min({{ value }}),
        sum(floor({{ value }}))
        + sum(((({{ value }}) - floor({{ value }})) * 1e12)::bigint)::double / 1e12
    )
{%- endmacro %}
