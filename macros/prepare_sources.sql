{#
    Before plain dbt runs any of our nodes: checks the settings, and that the run will replace
    nothing of the user's and mix nothing old with new. `mortalis build` has seen to both already.
#}
{% macro prepare_sources() %}
    {% do mortalis.require_plugin() %}
    {% set selected = (selected_resources if execute else []) | select('in', graph.nodes if execute else []) | list %}
    {% set ours = [] %}
    {% for key in selected if graph.nodes[key].package_name == 'mortalis' %}{% do ours.append(key) %}{% endfor %}
    {% if ours and flags.WHICH in ('build', 'run', 'seed', 'test', 'retry')
        and not run_query('select mortalis_is_managed()')[0][0] %}
        {% set nodes = {} %}
        {% for key, node in graph.nodes.items()
            if node.package_name == 'mortalis' and node.resource_type in ('model', 'seed') %}
            {% do nodes.update({key: [
                node.alias, node.database, node.schema, node.config.materialized,
                node.depends_on.nodes or [], node.tags,
            ]}) %}
        {% endfor %}
        {% do mortalis.refuse_namesakes(ours) %}
        {% set is_test = ours | select('in', nodes) | first is undefined %}
        {% set request = {
            'command': 'test' if is_test else flags.WHICH,
            'vars': mortalis.given_settings(),
            'named': (invocation_args_dict.vars or {}) | list,
            'nodes': nodes,
            'selected': ours | select('in', nodes) | list,
            'raw': graph.sources['source.mortalis.raw.counts'].schema,
        } %}
        {% do run_query('select mortalis_prepare(' ~ mortalis.literal(tojson(request)) ~ ')') %}
        {{ mortalis.load_seeds(ours) if flags.WHICH != 'seed' and not is_test }}
    {% endif %}
{% endmacro %}


{# Told as dbt parses, since a run would fail on the plugin's catalog `scratch` before any hook. #}
{% macro require_plugin() %}
    {% if 'mortalis.' not in target.get('plugins') | string %}
        {{ exceptions.raise_compiler_error(
            'Mortalis needs dbt-duckdb and its own plugin. In profiles.yml, give this target the line'
            ~ ' `plugins: [{module: mortalis.udfs.plugin}]`.'
        ) }}
    {% endif %}
{% endmacro %}


{# By default `ref` looks in the user's project first, so ours would read their model of the same name. #}
{% macro refuse_namesakes(selected) %}
    {% set names = graph.nodes.values() | selectattr('package_name', 'eq', 'mortalis') | map(attribute='name') | list %}
    {% for key in selected %}
        {% for parent in graph.nodes[key].depends_on.nodes or [] if parent in graph.nodes %}
            {% set theirs = graph.nodes[parent] %}
            {% if theirs.package_name != 'mortalis' and theirs.name in names %}
                {{ exceptions.raise_compiler_error(
                    'Your ' ~ theirs.original_file_path ~ " has the name of one of Mortalis's models, and dbt would"
                    ~ ' read it in place of that one. Rename it, or add to the flags of your dbt_project.yml:'
                    ~ ' `require_ref_searches_node_package_before_root: true`.'
                ) }}
            {% endif %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{# Every setting as the models will see it. In a user's own project, an unknown var is theirs. #}
{% macro given_settings() %}
    {% set is_root = graph.nodes.values() | rejectattr('package_name', 'eq', 'mortalis') | first is undefined
        and graph.sources.values() | rejectattr('package_name', 'eq', 'mortalis') | first is undefined %}
    {% set given = dict(invocation_args_dict.vars or {}) if is_root else {} %}
    {% for row in run_query('select unnest(mortalis_settings())') %}
        {% do given.update({row[0]: builtins.var(row[0], none)}) %}
    {% endfor %}
    {{ return(given) }}
{% endmacro %}


{# The models need the seeds, which `dbt run` never loads and a selection may leave out. #}
{% macro load_seeds(selected) %}
    {% for key, seed in graph.nodes.items()
        if seed.resource_type == 'seed' and seed.package_name == 'mortalis' and key not in selected %}
        {% set relation = api.Relation.create(seed.database, seed.schema, seed.alias, type='table') %}
        create schema if not exists {{ relation.without_identifier() }};
        create or replace table {{ relation }} as from read_csv(
            {{ mortalis.literal(seed.root_path ~ '/' ~ seed.original_file_path) }}, header = true
            {%- if seed.config.column_types %}, types = {{ seed.config.column_types }}{% endif %}
        );
        {{ mortalis.sign(relation) }}
    {% endfor %}
{% endmacro %}


{# A condition that runs the readers, on the files and on the user's own models and sources. #}
{% macro run_readers() -%}
    {%- set named = var('input_tables') or [] -%}
    {%- set tables = {} -%}
    {%- for name in ([named] if named is string else named) -%}
        {%- set relation = source(*name.split('.', 1)) if '.' in name else ref(name) -%}
        {%- do tables.update({name | replace('.', '_'): relation | string}) -%}
    {%- endfor -%}
    mortalis_read({{ mortalis.literal(tojson(tables)) }})
{%- endmacro %}
