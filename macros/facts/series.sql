{% macro counted(value) -%}
    if(has_counts, {{ value }}, null)
{%- endmacro %}


{% macro on_source_ages(relation) -%}
    select
        {{ series_year() }},
        cause_scheme,
        cause,
        cause_age as age,
        if(count(age_width) = count(*), sum(age_width), null)::integer as age_width,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        cause_age,
        bool_and(has_counts) as has_counts,
        min(cause_doubt) as cause_doubt
    from {{ relation }}
    group by {{ series_year() }}, cause_scheme, cause, cause_age
{%- endmacro %}
