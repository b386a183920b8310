{# Working models sit in schemas named as configured, and marts in the target's. All take the prefix. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- set prefix = var('schema_prefix', '').rstrip('_') -%}
    {{ prefix ~ '_' if prefix }}{{ custom_schema_name or target.schema }}
{%- endmacro %}
