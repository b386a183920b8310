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


{# Whether an age interval lies within one of 0-4, 5-9 and so on. An open one does not. #}
{% macro fits_band(table) -%}
    {{ table }}.age % 5 + {{ table }}.age_width <= 5
{%- endmacro %}


{#
    Joins `table` to `bands`: the ages of each five-year band that its population has in `source`.
    So data that start at 51 have the band 51-54, and no band claims ages that it does not hold.
#}
{% macro join_bands(table, source) -%}
    left join (
        select
            population as band_population,
            age // 5 as band,
            min(age) as band_start,
            max(age + age_width) - min(age) as band_width
        from {{ source }} as own
        where {{ fits_band('own') }}
        group by all
    ) as bands
        on bands.band_population = {{ table }}.population and bands.band = {{ table }}.age // 5
{%- endmacro %}


{# The columns that every view by age has, after join_bands. A wider interval is its own band. #}
{% macro age_columns(table) -%}
    {{ table }}.age,
    {{ age_label(table ~ '.age', table ~ '.age_width') }} as age_group,
    case
        when {{ fits_band(table) }} then {{ age_label('band_start', 'band_width') }}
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
