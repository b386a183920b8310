{#
    A UDF's lists cannot spill to disk, so a model that makes or unnests long ones asks for batches:
    it sets `materialized='batched'` and filters its input with `in_batch`. It then runs once for
    each range of populations, so it must keep populations apart. A `ref` to it sees every row.

    `mortalis build` tags a model `resumed` if the last build made it by the same rules. The ranges
    whose series are unchanged then come from the catalog `previous`.
#}
{% materialization batched, adapter='duckdb' %}
    {% if 'macro.mortalis.in_batch' not in model.depends_on.macros %}
        {{ exceptions.raise_compiler_error(model.name ~ " is batched, so it must filter with in_batch.") }}
    {% endif %}
    {# The digests do not change within a run, so its models share their ranges. #}
    {% set key = ('mortalis_batches', invocation_id, 'resumed' in model.tags) | join(' ') %}
    {% if key not in graph %}{% do graph.update({key: mortalis.batch_ranges()}) %}{% endif %}
    {% set ranges = graph[key] %}
    {% set is_whole = not ranges[1:] and 'resumed' not in model.tags %}
    {% set is_published = model.config.access == 'public' or 'kept' in model.tags %}
    {% set existing = load_cached_relation(this) %}
    {% set statements %}
        {# A run that failed may have left parts, and no view. #}
        {% if (existing and existing.is_view) or not (is_whole or is_published) %}
            {{ mortalis.drop_parts() }}
        {% endif %}
        {% if is_whole %}
            {{ mortalis.create_whole('table', sql) }}
        {% elif is_published %}
            {{ mortalis.create_in_batches(ranges, sql) }}
        {% else %}
            {{ mortalis.create_parts(ranges | rejectattr('is_unchanged') | list, sql) }}
        {% endif %}
    {% endset %}
    {{ return(mortalis.materialize('table' if is_whole or is_published else 'view', statements)) }}
{% endmaterialization %}


{# Whether `key` is in the batch that is being run. Outside one, it keeps every row. #}
{% macro in_batch(key) -%}
    {%- if execute is false %}{% do ref('mortalis', 'int_population_digests') %}{% endif -%}
    {{ key }} between coalesce(getvariable('batch_from'), '')
    and coalesce(getvariable('batch_to'), chr(1114111))
{%- endmacro %}


{#
    The first and last population of each batch, in order. Batches have about equally many cells,
    and the first takes in the key ''. A run of unchanged populations is a range of its own.
#}
{% macro batch_ranges(cells_in_batch=150000) %}
    {% set digests = ref('mortalis', 'int_population_digests') %}
    {% set query %}
        with marked as (
            select
                population,
                cells,
                {% if 'resumed' in model.tags %}
                    (population, digest) in (
                        select population, digest from {{ digests.replace_path(database='previous') }}
                    )
                {% else %} false {% endif %} as is_unchanged
            from {{ digests }}
        ),
        numbered as (
            select
                population,
                is_unchanged,
                row_number() over (order by population) as place,
                place - row_number() over alike as run,
                if(is_unchanged, 0, sum(cells) over alike - cells)
                    // {{ env_var('MORTALIS_BATCH_ROWS', cells_in_batch) | int }} as batch
            from marked
            window alike as (partition by is_unchanged order by population)
        )
        select json_object(
            'from', if(min(place) = 1, '', min(population)),
            'to', max(population),
            'is_unchanged', is_unchanged
        )::varchar
        from numbered
        group by is_unchanged, run, batch
        order by min(place)
    {% endset %}
    {% set ranges = [] %}
    {% for row in run_query(query) %}{% do ranges.append(fromjson(row[0])) %}{% endfor %}
    {{ return(ranges) }}
{% endmacro %}


{#
    A working model's batches are a table each, under one view: from a single table, DuckDB would
    load the lists of up to 2,048 rows at once. With no range to run, one empty part gives the columns.
#}
{% macro create_parts(ranges, sql) %}
    {% set parts = [] %}
    {% for range in ranges or [{'from': '', 'to': ''}] %}
        {% do parts.append(this.incorporate(type='table').replace_path(identifier=this.identifier ~ '__' ~ loop.index)) %}
        {% call mortalis.within(range) %}
            create table {{ parts[-1] }} as ({{ sql }}
            );
            {{ mortalis.sign(parts[-1]) }}
        {% endcall %}
    {% endfor %}
    {{ mortalis.create_whole('view', 'from ' ~ parts | join(' union all from ')) }}
{% endmacro %}


{% macro drop_parts() %}
    {% set query %}
        select table_name from duckdb_tables()
        where (database_name, schema_name) = ({{ mortalis.literal(this.database) }}, '{{ this.schema }}')
            and table_name similar to '{{ this.identifier }}__[0-9]+'
            and ends_with(comment, 'Made by Mortalis as ' || table_name || '.')
    {% endset %}
    {% for row in run_query(query) %}drop table {{ this.replace_path(identifier=row[0]) }};{% endfor %}
{% endmacro %}


{# The batches fill a table beside the model's, which takes its name once it is whole. #}
{% macro create_in_batches(ranges, sql) %}
    {% set filling = this.incorporate(type='table').replace_path(identifier=this.identifier ~ '__filling') %}
    {% for range in ranges or [{'from': '', 'to': ''}] %}
        {% set rows = mortalis.previous_rows() if range.is_unchanged else sql %}
        {% call mortalis.within(range) %}
            {% if loop.first %}
                create or replace table {{ filling }} as ({{ rows }}
                );
                {{ mortalis.sign(filling) }}
            {% else %}
                insert into {{ filling }} select * from ({{ rows }}
                );
            {% endif %}
        {% endcall %}
    {% endfor %}
    drop table if exists {{ this }};
    alter table {{ filling }} rename to "{{ this.identifier }}";
{% endmacro %}


{# The last build's rows of this batch, but for populations that have left the input. #}
{% macro previous_rows() %}
    select * from {{ this.replace_path(database='previous') }}
    where {{ mortalis.in_batch('population') }}
        and list_contains((select list(population) from {{ ref('mortalis', 'int_population_digests') }}), population)
{% endmacro %}


{# Runs the caller's statements on one batch. The commit lets the batch's rows leave memory. #}
{% macro within(range) %}
    set variable batch_from = {{ mortalis.literal(range['from']) }};
    set variable batch_to = {{ mortalis.literal(range['to']) }};
    {{ caller() }}
    reset variable batch_from;
    reset variable batch_to;
    commit; begin;
{% endmacro %}
