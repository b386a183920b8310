{# One row for each value of the model's primary key, and no NaN or infinity in any column. #}
{% test sound_table(model) %}
    {% set node = graph.nodes['model.mortalis.' ~ model.identifier] if execute else none %}
    {{ mortalis.unsound_rows(model, node.constraints[0].columns if execute else []) }}
{% endtest %}


{% macro unsound_rows(relation, key) %}
    select 'repeated key' as fault, concat_ws(', ', {{ key | join(', ') }}) as place
    from {{ relation }}
    group by {{ key | join(', ') }}
    having count(*) > 1

    union all

    select 'not finite', concat_ws(', ', {{ key | join(', ') }})
    from {{ relation }}
    where false in [unpack(
        typeof(columns(*)) != 'DOUBLE' or isfinite(try_cast(columns(*) as double))
    )]
{% endmacro %}
