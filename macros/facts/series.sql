{% macro counted(value) -%}
    if(has_counts, {{ value }}, null)
{%- endmacro %}


{% macro on_source_ages() -%}
    select * from {{ ref('int_source_causes') }}
    union all by name
    select *, 'all' as cause_scheme, 'all' as cause, deaths as all_cause_deaths
    from {{ ref('int_series') }}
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
