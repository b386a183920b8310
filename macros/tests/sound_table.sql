{# One row for each value of the model's primary key, and no NaN or infinity in any column. #}
{% test sound_table(model) %}
    {{ mortalis.unsound_rows(model, graph.nodes['model.mortalis.' ~ model.identifier]) if execute }}
{% endtest %}


{# Keys are compared only where their hashes repeat, which is quicker. #}
{% macro unsound_rows(relation, node) %}
    {% set key = node.constraints[0].columns | join(', ') %}
    select 'repeated key' as fault, concat_ws(', ', {{ key }}) as place
    from {{ relation }}
    where hash({{ key }}) in (select hash({{ key }}) from {{ relation }} group by all having count(*) > 1)
    group by {{ key }}
    having count(*) > 1

    union all

    select 'not finite', concat_ws(', ', {{ key }})
    from {{ relation }}
    where false
    {%- for column in node.columns.values() if column.data_type | lower == 'double' %}
        or not isfinite("{{ column.name }}")
    {%- endfor %}
{% endmacro %}
