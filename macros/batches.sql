{#
    A UDF's lists cannot spill to disk, so a model that makes long ones filters its input with
    `in_batch`. `mortalis build` then runs it once for each batch of that key's values. Run any
    other way, the filter keeps every row.
#}
{% macro in_batch(key) -%}
    hash({{ key }}) % coalesce(getvariable('batches'), 1) = coalesce(getvariable('batch'), 0)
{%- endmacro %}


{# How many batches the current model needs, by the size of its largest parent. #}
{% macro count_batches(sql, rows_in_batch=250000) %}
    {% if "getvariable('batch')" not in sql %}{{ return(1) }}{% endif %}
    {% set query %}
        select greatest(1
        {%- for parent in model.refs %}, (select count(*) from {{ ref(parent.name) }}){% endfor -%}
        ) / {{ env_var('MORTALIS_BATCH_ROWS', rows_in_batch) | int }}
    {% endset %}
    {{ return(run_query(query)[0][0] | round(0, 'ceil') | int) }}
{% endmacro %}


{#
    Each batch is a table of its own, and a working model is a view of them all: within one table,
    DuckDB would load the lists of up to 2,048 rows at once.
#}
{% macro create_in_batches(relation, sql, batches) %}
    {% set parts = [] %}
    create schema if not exists batches_{{ relation.identifier }};
    set variable batches = {{ batches }};
    {% for batch in range(batches) %}
        {% do parts.append('batches_' ~ relation.identifier ~ '.part_' ~ batch) %}
        set variable batch = {{ batch }};
        create or replace table {{ parts[-1] }} as ({{ sql }}
        );
    {% endfor %}
    reset variable batch;
    reset variable batches;
    {% set is_mart = config.get('contract').enforced %}
    create {{ 'table' if is_mart else 'view' }} {{ relation }} as
    from {{ parts | join(' union all from ') }};
    {% if is_mart %}drop schema batches_{{ relation.identifier }} cascade;{% endif %}
{% endmacro %}
