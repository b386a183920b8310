{# A setting as a SQL literal, so that a user's text stays text. #}
{% macro setting(name) -%}
    {{- mortalis.note_read('setting:' ~ name) -}}
    {{ mortalis.literal(builtins.var(name)) }}
{%- endmacro %}


{# dbt's own `var`, for a setting that steers Jinja. In this project it also notes the read. #}
{% macro var(name) -%}
    {%- do mortalis.note_read('var:' ~ name) -%}
    {{ return(builtins.var(name, *varargs)) }}
{%- endmacro %}


{#
    Tags a model with a setting that it reads, as dbt parses it. A rebuild goes by these tags, so a
    read that the parse did not see is refused: the table would not follow the setting.
#}
{% macro note_read(tag) -%}
    {%- if model is defined and model and model.resource_type == 'model' and model.package_name == 'mortalis' -%}
        {%- if not execute -%}
            {%- do config(tags=[tag]) -%}
        {%- elif tag not in model.tags -%}
            {{ exceptions.raise_compiler_error(
                model.name ~ " reads " ~ tag ~ " only as it runs. Read it outside `if execute`, so that a rebuild knows."
            ) }}
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}


{% macro literal(value) -%}
    {%- if value is none -%}
        null
    {%- elif value is boolean or value is number -%}
        {{ value | lower }}
    {%- elif value is mapping -%}
        {{ literal(tojson(value)) }}::json
    {%- elif value is sequence and value is not string -%}
        [{% for item in value %}{{ literal(item) }}{{ ', ' if not loop.last }}{% endfor %}]
    {%- else -%}
        '{{ value | string | replace("'", "''") }}'
    {%- endif -%}
{%- endmacro %}


{# Stops the build with a message for the user. `message` is a SQL expression. #}
{% macro refuse(message) -%}
    error('MortalisError: ' || {{ message }})
{%- endmacro %}
