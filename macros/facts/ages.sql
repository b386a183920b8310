{# Working models hold an interval as [age, age_end). This is the end of the open one. #}
{% macro open_end() -%}
    1000
{%- endmacro %}


{#
    The common grid of the intervals in `relation`, for each value of `keys`: overlapping intervals
    merge into one cell [cell_age, cell_end). A single age that lies in none is its own cell.
#}
{% macro wide_cells(relation, keys) -%}
    select
        {{ keys }},
        min(age) as cell_age,
        max(age_end) as cell_end
    from (
        select
            *,
            count(*) filter (is_start) over (partition by {{ keys }} order by age) as cell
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
    group by {{ keys }}, cell
{%- endmacro %}
