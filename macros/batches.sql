{#
    A UDF's lists cannot spill to disk, so a model that makes long ones filters its input with
    `in_batch`. `mortalis build` then runs it once for each batch of that key's values. Run any
    other way, the filter keeps every row.
#}
{% macro in_batch(key) -%}
    hash({{ key }}) % coalesce(getvariable('batches'), 1) = coalesce(getvariable('batch'), 0)
{%- endmacro %}


{# How many batches the current model needs, by the size of its largest parent. #}
{% macro count_batches(sql, rows_in_batch=150000) %}
    {% if "getvariable('batch')" not in sql %}{{ return(1) }}{% endif %}
    {% set query %}
        select greatest(1
        {%- for parent in model.refs %}, (select count(*) from {{ ref(parent.name) }}){% endfor -%}
        ) / {{ env_var('MORTALIS_BATCH_ROWS', rows_in_batch) | int }}
    {% endset %}
    {{ return(run_query(query)[0][0] | round(0, 'ceil') | int) }}
{% endmacro %}


{#
    A mart's batches fill one table. A working model's are a table each, under one view: from a
    single table, DuckDB would load the lists of up to 2,048 rows at once.
#}
{% macro create_in_batches(relation, sql, batches) %}
    {% set is_mart = config.get('contract').enforced %}
    {% set parts = [] %}
    set variable batches = {{ batches }};
    {% for batch in range(batches) %}
        {% do parts.append(relation if is_mart else make_intermediate_relation(relation, '_' ~ batch)) %}
        set variable batch = {{ batch }};
        {% if is_mart and batch %}insert into {{ relation }}{% else %}create or replace table {{ parts[-1] }} as{% endif %}
        select * from ({{ sql }}
        );
        commit; begin;  {# so that the batch's rows leave memory #}
    {% endfor %}
    reset variable batch;
    reset variable batches;
    {% if not is_mart %}create or replace view {{ relation }} as from {{ parts | join(' union all from ') }};{% endif %}
{% endmacro %}
