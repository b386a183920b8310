{# A var as a SQL literal, so that a user's text stays text. #}
{% macro setting(name) -%}
    {{ literal(var(name)) }}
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
