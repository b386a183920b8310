{% macro open_end() -%}
    1000
{%- endmacro %}


{% macro oldest_age() -%}
    150
{%- endmacro %}


{% macro age_width() -%}
    if(age_end < {{ open_end() }}, age_end - age, null)
{%- endmacro %}


{# The margin allows for thirds and tenths, which do not add up exactly. #}
{% macro covers(ages_covered, width) -%}
    {{ ages_covered }} > {{ width }} - 1e-6
{%- endmacro %}


{# An interval starts a new group if no earlier one reaches past its start. #}
{% macro common_age_groups(relation, keys) -%}
    select
        {{ keys }},
        min(age) as group_age,
        max(age_end) as group_end
    from (
        select
            *,
            count(*) filter (is_start) over (partition by {{ keys }} order by age) as age_group
        from (
            select
                *,
                age >= coalesce(max(age_end) over earlier, 0) as is_start
            from (
                select distinct {{ keys }}, age, age_end from {{ relation }} where age_end > age + 1
            )
            window earlier as (
                partition by {{ keys }} order by age, age_end
                rows between unbounded preceding and 1 preceding
            )
        )
    )
    group by {{ keys }}, age_group
{%- endmacro %}
