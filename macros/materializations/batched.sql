{#
    A UDF's lists cannot spill to disk, so a model that makes or unnests long ones asks for batches:
    it sets `materialized='batched'` and filters its input with `in_batch`. It then runs once for
    each range of populations, so it must keep populations apart. A `ref` to it sees every row.
#}
{% materialization batched, adapter='duckdb' %}
    {% if 'macro.mortalis.in_batch' not in model.depends_on.macros %}
        {{ exceptions.raise_compiler_error(model.name ~ " is batched, so it must filter with in_batch.") }}
    {% endif %}
    {% set ranges = mortalis.batch_ranges() %}
    {% set kind = 'view' if ranges[1:] and mortalis.is_in_parts(model) else 'table' %}
    {% set statements %}
        {% for part in (mortalis.parts_of(this) if mortalis.is_in_parts(model) else []) %}drop table {{ part.relation }};{% endfor %}
        {% if not ranges[1:] %}
            {{ mortalis.create_whole('table', sql) }}
        {% elif kind == 'view' %}
            {{ mortalis.create_parts(ranges, sql) }}
        {% else %}
            {{ mortalis.create_in_batches(ranges, sql) }}
        {% endif %}
    {% endset %}
    {{ return(mortalis.materialize(kind, statements)) }}
{% endmaterialization %}


{# Whether `key` is in the batch that is being run. Outside one, it keeps every row. #}
{% macro in_batch(key) -%}
    {{ key }} between coalesce(getvariable('batch_from'), '')
    and coalesce(getvariable('batch_to'), chr(1114111))
{%- endmacro %}


{#
    A working model's batches are a table each, under one view: from a single table, DuckDB would
    load the lists of up to 2,048 rows at once.
#}
{% macro is_in_parts(node) %}
    {{ return(node.config.materialized == 'batched' and node.config.access != 'public') }}
{% endmacro %}


{# The tables that hold the batches of `relation`, each with the range that its comment records. #}
{% macro parts_of(relation) %}
    {% set query %}
        select table_name, regexp_extract(comment, '^(.*) Made by Mortalis as [a-z0-9_]+\.$', 1) as bounds
        from duckdb_tables()
        where (database_name, schema_name) = ('{{ relation.database | replace("'", "''") }}', '{{ relation.schema }}')
            and table_name similar to '{{ relation.identifier }}__[0-9]+' and bounds != ''
        order by length(table_name), table_name
    {% endset %}
    {% set parts = [] %}
    {% for name, bounds in run_query(query) %}
        {% do parts.append({'relation': relation.replace_path(identifier=name), 'range': fromjson(bounds)}) %}
    {% endfor %}
    {{ return(parts) }}
{% endmacro %}


{#
    The first and last population of each batch: those of a parent that is in parts, or else ranges
    with about equally many rows of the largest parent. The first range takes in the key ''.
#}
{% macro batch_ranges(rows_in_batch=150000) %}
    {% set parents = [] %}
    {% for parent in model.depends_on.nodes if parent in graph.nodes %}
        {% set node = graph.nodes[parent] %}
        {% if mortalis.is_in_parts(node) %}
            {{ return(mortalis.parts_of(ref(node.name)) | map(attribute='range') | list) }}
        {% endif %}
        {% if node.resource_type == 'model' %}{% do parents.append(ref(node.name)) %}{% endif %}
    {% endfor %}
    {% set query %}
        with sizes as (
            {% for parent in parents %}
                select population, count(*) as size from {{ parent }}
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
        )
        select json_array(if(batch = 0, '', min(population)), max(population))::varchar
        from numbered
        group by batch
        order by batch
    {% endset %}
    {% set ranges = [] %}
    {% for row in run_query(query) %}{% do ranges.append(fromjson(row[0])) %}{% endfor %}
    {{ return(ranges) }}
{% endmacro %}


{% macro create_parts(ranges, sql) %}
    {% set parts = [] %}
    {% for range in ranges %}
        {% do parts.append(this.incorporate(type='table').replace_path(identifier=this.identifier ~ '__' ~ loop.index)) %}
        {% call mortalis.within(range) %}
            create table {{ parts[-1] }} as ({{ sql }}
            );
            {{ mortalis.sign(parts[-1], tojson(range)) }}
        {% endcall %}
    {% endfor %}
    {{ mortalis.create_whole('view', 'from ' ~ parts | join(' union all from ')) }}
{% endmacro %}


{# The batches fill a table beside the model's, which takes its name once it is whole. #}
{% macro create_in_batches(ranges, sql) %}
    {% set filling = this.incorporate(type='table').replace_path(identifier=this.identifier ~ '__filling') %}
    {% for range in ranges %}
        {% call mortalis.within(range) %}
            {% if loop.first %}
                create or replace table {{ filling }} as ({{ sql }}
                );
                {{ mortalis.sign(filling) }}
            {% else %}
                insert into {{ filling }} select * from ({{ sql }}
                );
            {% endif %}
        {% endcall %}
    {% endfor %}
    drop table if exists {{ this }};
    alter table {{ filling }} rename to "{{ this.identifier }}";
{% endmacro %}


{# Runs the caller's statements on one batch. The commit lets the batch's rows leave memory. #}
{% macro within(range) %}
    set variable batch_from = {{ mortalis.literal(range[0]) }};
    set variable batch_to = {{ mortalis.literal(range[1]) }};
    {{ caller() }}
    reset variable batch_from;
    reset variable batch_to;
    commit; begin;
{% endmacro %}
