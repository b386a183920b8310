{#
    Replaces dbt's table materialization. DuckDB swaps a table inside one transaction, so the
    rename through a backup is not needed, and one round trip a model keeps a build quick.
    `mortalis build` writes the comments as it publishes, and leaves the contracts to plain dbt.
#}
{% materialization table, adapter='duckdb' %}
    {%- set relation = this.incorporate(type='table') -%}
    {%- set is_plain_dbt = not env_var('MORTALIS_PREPARED', '') -%}
    {% if is_plain_dbt %}
        {% set existing = load_cached_relation(this) %}
        {% if existing and not existing.is_table %}{% do adapter.drop_relation(existing) %}{% endif %}
        {% if config.get('contract').enforced %}{{ get_assert_columns_equivalent(sql) }}{% endif %}
    {% endif %}
    {% if pre_hooks %}{{ run_hooks(pre_hooks) }}{% endif %}

    {% set queries = [] if is_plain_dbt else batch_queries(sql) %}
    {% call statement('main') %}
        {% if queries[1:] %}
            {{ create_in_batches(relation, queries) }}
        {% else %}
            create or replace table {{ relation }} as (
                {{ sql }}
            );
        {% endif %}
    {% endcall %}

    {% if is_plain_dbt %}{% do persist_docs(relation, model) %}{% endif %}
    {% if post_hooks %}{{ run_hooks(post_hooks) }}{% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
