{% macro doubt_of_fits(used, fits, fewest) -%}
    {%- set count = 'coalesce(' ~ used ~ ', 0)' -%}
    {%- set reason = count ~ " || ' of the ' || " ~ fits ~ " || ' fits are ok and were used; aging_fits says why the others are not.'" -%}
    coalesce(
        {{ doubt(count ~ ' < ' ~ fewest, 'unidentified', reason) }},
        {{ doubt('2 * ' ~ count ~ ' < ' ~ fits, 'unreliable', reason) }},
        {{ doubt(count ~ ' < ' ~ fits, 'ok', reason) }}
    )
{%- endmacro %}


{% macro doubt_of_smoothed_fits() -%}
    {{ doubt('is_smoothed', 'unreliable', "'Fits to smoothed rates are not independent, so the test is only indicative.'") }}
{%- endmacro %}
