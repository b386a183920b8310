{# The start of a day as a decimal year: 2000.0 is 1 January 2000. #}
{% macro decimal_year(day) -%}
    year({{ day }}) + (dayofyear({{ day }}) - 1) / dayofyear(make_date(year({{ day }}), 12, 31))
{%- endmacro %}


{# `affluence_03`, or `affluence_01_02` for groups that affluence_merged_groups joins. #}
{% macro affluence_label(group, sex) -%}
    {%- set merged = var('affluence_merged_groups') -%}
    case
        when {{ group }} is null then 'affluence_unknown'
        {%- for name, runs in (merged.items() if merged is mapping else [(none, merged)]) %}
            {%- for run in runs %}
        when {{ group }} between {{ run[0] }} and {{ run[-1] }}
            {%- if name %} and {{ sex }}::varchar = {{ literal(name) }}{% endif %}
            then '{{ "affluence_%02d_%02d" | format(run[0], run[-1]) }}'
            {%- endfor %}
        {%- endfor %}
        else printf('affluence_%02d', ({{ group }})::integer)
    end
{%- endmacro %}
