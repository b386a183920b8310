{#
    `mortalis build` keeps the working models in memory, and names the catalog of the file that it
    will publish. Under plain dbt all is in the target's catalog, but for what holds persons.
#}
{% macro generate_database_name(custom_database_name, node) -%}
    {%- set is_published = node.config.get('access') == 'public' or 'kept' in node.config.get('tags') -%}
    {{ custom_database_name or (is_published and env_var('MORTALIS_PUBLISHED', '')) or target.database }}
{%- endmacro %}
