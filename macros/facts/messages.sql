{#
    Follows a model's last select: stops the build if the CTE `problems` has a row, with the first
    of its `message`s. `column` is any text column of the model.
#}
{% macro refuse_any(problems, column='population') -%}
    union all by name

    select {{ refuse(
        "min(message) || if(count(*) > 1, format(' There are {:,} such cases.', count(*)), '')"
    ) }}::varchar as {{ column }}
    from {{ problems }}
    having count(*) > 0
{%- endmacro %}


{# `deaths.csv, line 12` #}
{% macro place(file_id, line='null') -%}
    concat_ws(
        ', line ',
        (select min(name) from {{ ref('stg_files') }} as f where f.file_id = {{ file_id }}),
        {{ line }}
    )
{%- endmacro %}


{# `DNK, female, 1990, age 85` #}
{% macro cell_text() -%}
    concat_ws(
        ', ', population, sex, nullif(subgroup, 'all'), year,
        'age ' || coalesce(age::varchar, 'unknown')
    )
{%- endmacro %}


{# `1,234 deaths`, with no number where small cells are protected. #}
{% macro deaths_text(deaths) -%}
    if(
        {{ setting('min_cell_deaths') }} > 0,
        'some deaths',
        format('{:,.0f} death{}', ({{ deaths }})::double, if(round({{ deaths }}) = 1, '', 's'))
    )
{%- endmacro %}


{# An aggregate of the column `year`: `1990`, `1981-2000` or `4 years of 1981-2000`. #}
{% macro years_text() -%}
    if(count(distinct year) <= max(year) - min(year), count(distinct year) || ' years of ', '')
    || min(year) || if(max(year) > min(year), '-' || max(year), '')
{%- endmacro %}


{# The first few items of a SQL list: `a, b, c and 4 more`. #}
{% macro items_text(items, most=8) -%}
    array_to_string(({{ items }})[:{{ most }}], ', ')
    || if(len({{ items }}) > {{ most }}, format(' and {} more', len({{ items }}) - {{ most }}), '')
{%- endmacro %}
