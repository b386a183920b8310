{#
    Mortalis's own tables and views. Each is made in one statement, since DuckDB swaps a relation
    inside a transaction, and is signed, so that a later run knows that it may replace it.
#}
{% materialization mortalis_table, adapter='duckdb' %}
    {{ return(mortalis.materialize('table', mortalis.create_whole('table', sql))) }}
{% endmaterialization %}


{% materialization mortalis_view, adapter='duckdb' %}
    {{ return(mortalis.materialize('view', mortalis.create_whole('view', sql))) }}
{% endmaterialization %}


{% macro create_whole(kind, sql) %}
    create or replace {{ kind }} {{ this }} as (
        {{ sql }}
    );
{% endmacro %}


{# Runs `statements`, which make the current model as a table or a view, and holds it to its contract. #}
{% macro materialize(kind, statements) %}
    {% set relation = this.incorporate(type=kind) %}
    {% if pre_hooks %}{{ run_hooks(pre_hooks) }}{% endif %}
    {% call statement('main') %}
        {{ config.get('sql_header') or '' }}
        {% set existing = load_cached_relation(this) %}
        {% if existing and existing.type != kind %}drop {{ existing.type }} if exists {{ this }};{% endif %}
        {{ statements }}
        {% if config.get('contract').enforced %}{{ mortalis.check_contract(relation) }}{% endif %}
        {{ mortalis.sign(relation, model.description if config.persist_relation_docs()) }}
        {% if config.persist_column_docs() %}{{ mortalis.describe_columns(relation) }}{% endif %}
    {% endcall %}
    {% if post_hooks %}{{ run_hooks(post_hooks) }}{% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}


{# The comment that marks a relation as ours. One that a user makes in its place has none. #}
{% macro sign(relation, description='') -%}
    {% set text = (description or '') | trim ~ ' Made by Mortalis as ' ~ relation.identifier ~ '.' %}
    comment on {{ 'view' if relation.is_view else 'table' }} {{ relation }}
    is {{ mortalis.literal(text | trim) }};
{%- endmacro %}


{% macro describe_columns(relation) %}
    {% set table = relation | string %}
    {% for column in model.columns.values() %}
        comment on column {{ table }}."{{ column.name }}"
        is '{{ column.description | trim | replace("'", "''") }}';
    {% endfor %}
{% endmacro %}


{#
    Fails, and so undoes the model, unless it has just the columns and types that its YAML declares,
    one row for each key, and no NaN or infinity.
#}
{% macro check_contract(relation) %}
    with declared as (
        select column_name, column_type from (describe select
            {%- for column in model.columns.values() %}
                null::{{ column.data_type }} as "{{ column.name }}",
            {%- else %} 1 as "(no column is declared)"
            {%- endfor %}
        )
    )
    select error(
        'The contract of {{ model.name }} is broken: ' || string_agg(format(
            '{} is {} in the SQL and {} in the YAML',
            column_name, coalesce(made.column_type, 'absent'), coalesce(declared.column_type, 'absent')
        ), '; ')
    )
    from (describe {{ relation }}) as made
    full join declared using (column_name)
    where made.column_type is distinct from declared.column_type
    having count(*) > 0;
    {% if model.constraints %}
        select error('The contract of {{ model.name }} is broken: ' || fault || ' at ' || place)
        from ({{ mortalis.unsound_rows(relation, model) }});
    {% endif %}
{% endmacro %}
