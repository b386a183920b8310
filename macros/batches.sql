{#
    A UDF's lists cannot spill to disk, so a model that makes long ones filters its input with
    `in_batch`. `mortalis build` then runs it once for each range of populations. Run any other way,
    the filter keeps every row. A range lets a scan skip the other batches' rows.
#}
{% macro in_batch(key) -%}
    {{ key }} between coalesce(getvariable('batch_from'), '')
    and coalesce(getvariable('batch_to'), chr(1114111))
{%- endmacro %}


{# The current model's query for each batch. With fewer than two, it runs whole. #}
{% macro batch_queries(sql) %}
    {% for parent in model.depends_on.nodes if parent in graph.nodes %}
        {% set node = graph.nodes[parent] %}
        {% if 'in_batch(' in node.raw_code and not node.config.contract.enforced %}
            {{ return(queries_of_parts(sql, ref(node.name))) }}
        {% endif %}
    {% endfor %}
    {{ return(queries_of_ranges(sql) if 'in_batch(' in model.raw_code else []) }}
{% endmacro %}


{# Ranges hold about equally many rows of the largest parent. The first takes in the key ''. #}
{% macro queries_of_ranges(sql, rows_in_batch=150000) %}
    {% set query %}
        set variable batch_ranges = (
            with sizes as (
                {% for parent in model.refs %}
                    select population, count(*) as size from {{ ref(parent.name) }}
                    group by population {{ '' if loop.last else 'union all' }}
                {% endfor %}
            ),
            numbered as (
                select
                    population,
                    (sum(max(size)) over (order by population) - max(size))
                        // {{ env_var('MORTALIS_BATCH_ROWS', rows_in_batch) | int }} as batch
                from sizes
                group by population
            ),
            ranges as (
                select batch, min(population) as low, max(population) as high
                from numbered
                group by batch
            )
            select list([if(batch = 0, '', low), high] order by batch) from ranges
        );
        select coalesce(len(getvariable('batch_ranges')), 0)
    {% endset %}
    {% set queries = [] %}
    {% for batch in range(run_query(query)[0][0] | int) %}
        {% set bounds %}
            set variable batch_from = getvariable('batch_ranges')[{{ batch + 1 }}][1];
            set variable batch_to = getvariable('batch_ranges')[{{ batch + 1 }}][2];
        {% endset %}
        {% do queries.append((bounds, sql)) %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}


{# A model that reads a working model's batches follows them, so it must keep populations apart. #}
{% macro queries_of_parts(sql, parent) %}
    {% set query %}
        select count(*) from duckdb_tables()
        where table_name similar to '{{ parent.identifier }}_[0-9]+'
    {% endset %}
    {% set queries = [] %}
    {% for batch in range(run_query(query)[0][0] | int) %}
        {% do queries.append(('', sql.replace(parent | string, part_of(parent, batch) | string))) %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}


{% macro part_of(relation, batch) %}
    {{ return(relation.replace_path(identifier=relation.identifier ~ '_' ~ batch)) }}
{% endmacro %}


{#
    A mart's batches fill one table. A working model's are a table each: from a single table, DuckDB
    would load the lists of up to 2,048 rows at once.
#}
{% macro create_in_batches(relation, queries) %}
    {% for bounds, sql in queries %}
        {{ bounds }}
        {% if not config.get('contract').enforced %}
            create or replace table {{ part_of(relation, loop.index0) }} as
        {% elif loop.first %}
            create or replace table {{ relation }} as
        {% else %}
            insert into {{ relation }}
        {% endif %}
        select * from ({{ sql }}
        );
        commit; begin;  {# so that the batch's rows leave memory #}
    {% endfor %}
    reset variable batch_from;
    reset variable batch_to;
{% endmacro %}
