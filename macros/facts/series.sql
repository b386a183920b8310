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


{# Two CTEs: the tabulations whose deaths reach the facts, and those of each source and year. #}
{% macro chosen_tabulations() -%}
chosen as (
    select
        source,
        {{ series_year() }},
        tabulation_id,
        tabulation as of_sex,
        sexless_from
    from {{ ref('int_tabulations') }}
    where is_chosen and not is_from_rate
),

chosen_years as (
    select
        source,
        population,
        subgroup,
        year,
        min(sexless_from) as of_year
    from chosen
    group by all
)
{%- endmacro %}
