{# The views of `bi` are run by any DuckDB 1.x, which has no function `if`: write `case`. #}

{# A published table without the name of its catalog, so that a view survives renaming the file. #}
{% macro published(name) -%}
    {%- set relation = ref(name) -%}
    {{ relation.include(database=false) if relation.include is defined else relation }}
{%- endmacro %}


{# An age interval as its label, such as 0, 1-4 or 85+. #}
{% macro age_label(age, width) -%}
    case
        when {{ width }} is null then {{ age }} || '+'
        when {{ width }} = 1 then {{ age }}::varchar
        else {{ age }} || '-' || ({{ age }} + {{ width }} - 1)
    end
{%- endmacro %}


{#
    The columns that every view by age has. A band is five years wide where the data allow, and is
    otherwise the data's own interval, so that no band claims ages that it does not hold.
#}
{% macro age_columns(table) -%}
    {{ table }}.age,
    {{ age_label(table ~ '.age', table ~ '.age_width') }} as age_group,
    case
        when {{ table }}.age % 5 + {{ table }}.age_width <= 5
            then {{ age_label('(' ~ table ~ '.age // 5 * 5)', 5) }}
        else {{ age_label(table ~ '.age', table ~ '.age_width') }}
    end as age_band
{%- endmacro %}


{# A measure as three columns, since a sum over rows of women, men and both would mean nothing. #}
{% macro by_sex(measure, name, aggregate='max') -%}
    {{ aggregate }}({{ measure }}) filter (where sex = 'total') as {{ name }},
    {{ aggregate }}({{ measure }}) filter (where sex = 'female') as women_{{ name }},
    {{ aggregate }}({{ measure }}) filter (where sex = 'male') as men_{{ name }}
{%- endmacro %}


{# Whether the counts of the year of a row of `facts` were found to be unfinished or corrupt. #}
{% macro is_misleading(facts) -%}
    exists(
        select 1 from {{ published('longevity') }} as judged
        where judged.status in ('unfinished', 'suspect_counts')
            {%- for key in ('population', 'sex', 'subgroup', 'year') %}
                and judged.{{ key }} = {{ facts }}.{{ key }}
            {%- endfor %}
    )
{%- endmacro %}
