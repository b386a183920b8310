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


{% macro span_of_fits(is_used) -%}
    coalesce(min(year) filter ({{ is_used }}), min(year)) as first_year,
    coalesce(max(year) filter ({{ is_used }}), max(year)) as last_year,
    count(*) as fits,
    bool_or(is_smoothed) as is_smoothed
{%- endmacro %}


{% macro tests_of_fits(one, other, fewest) -%}
    select
        *,
        {{ mortalis.verdict(mortalis.doubt_of_fits('estimates', 'fits', fewest), mortalis.doubt_of_smoothed_fits()) }}
    from (
        select * exclude (result), unnest(result[1])
        from (from {{ one }} union all by name from {{ other }})
    )
{%- endmacro %}
