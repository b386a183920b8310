{# Checks the settings and runs the readers, so that dbt's commands need no step before them.
   `mortalis build` has done both before it starts dbt. #}
{% macro prepare_sources() %}
    {% if execute and flags.WHICH in ('build', 'run', 'test') and not env_var('MORTALIS_PREPARED', '') %}
        {#- In a user's own project, a var that we do not know is theirs. #}
        {% set is_root = graph.nodes.values() | rejectattr('package_name', 'eq', 'mortalis') | first is undefined %}
        {% set given = dict(invocation_args_dict.vars or {}) if is_root else {} %}
        {% for row in run_query('select unnest(mortalis_settings())') %}
            {% do given.update({row[0]: var(row[0], none)}) %}
        {% endfor %}
        {% do run_query('select mortalis_prepare(' ~ literal(flags.WHICH) ~ ', ' ~ literal(tojson(given)) ~ ')') %}

        {#- `dbt run` loads no seeds, yet the models need them. #}
        {% for seed in graph.nodes.values() if flags.WHICH == 'run'
            and seed.resource_type == 'seed' and seed.package_name == 'mortalis' %}
            create schema if not exists {{ seed.schema }};
            create or replace table {{ seed.relation_name }} as from read_csv(
                {{ literal(seed.root_path ~ '/' ~ seed.original_file_path) }}, header = true
                {%- if seed.config.column_types %}, types = {{ seed.config.column_types }}{% endif %}
            );
        {% endfor %}
    {% endif %}
{% endmacro %}


{% macro run_readers() %}true{% endmacro %}
