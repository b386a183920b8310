{#
    Replaces dbt's table materialization. DuckDB swaps a table inside one transaction, so the
    rename through a backup is not needed, and one round trip a model keeps a build quick.
#}
{% materialization table, adapter='duckdb' %}
    {%- set relation = this.incorporate(type='table') -%}
    {%- set existing = load_cached_relation(this) -%}
    {% if existing and not existing.is_table %}{% do adapter.drop_relation(existing) %}{% endif %}
    {% if pre_hooks %}{{ run_hooks(pre_hooks) }}{% endif %}
    {% if config.get('contract').enforced %}
        {{ get_assert_columns_equivalent(sql) }}
    {% endif %}

    {% call statement('main') %}
        create or replace table {{ relation }} as (
            {{ sql }}
        );
        {% if model.description %}
            comment on table {{ relation }} is {{ literal(model.description | trim) }};
        {% endif %}
        {% for column in model.columns.values() if column.description %}
            comment on column {{ relation }}."{{ column.name }}"
            is '{{ column.description | trim | replace("'", "''") }}';
        {% endfor %}
    {% endcall %}

    {% if post_hooks %}{{ run_hooks(post_hooks) }}{% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
