{# Runs the readers, so that dbt's commands need no step before them. #}
{% macro prepare_sources() %}
    {% if execute and flags.WHICH in ('build', 'run', 'test') %}
        select mortalis_prepare(
            {{ literal(flags.WHICH) }}, {{ literal(tojson(invocation_args_dict.vars or {})) }}
        );
        {#- `dbt run` loads no seeds, yet the models need them. #}
        {% for seed in graph.nodes.values() if seed.resource_type == 'seed' and flags.WHICH == 'run' %}
            create schema if not exists {{ seed.schema }};
            create or replace table {{ seed.relation_name }} as from read_csv(
                {{ literal(seed.root_path ~ '/' ~ seed.original_file_path) }}, header = true
                {%- if seed.config.column_types %}, types = {{ seed.config.column_types }}{% endif %}
            );
        {% endfor %}
    {% endif %}
{% endmacro %}
