{#
    One row for each value of the model's primary key, and no NaN or infinity in any column. The two checks share a
    test because each dbt node costs more than its query does.
#}
{% test sound_table(model) %}
    {% set grain = graph.nodes['model.mortalis.' ~ model.identifier].constraints[0].columns if execute else [] %}
    select 'repeated key' as fault, concat_ws(', ', {{ grain | join(', ') }}) as place
    from {{ model }}
    group by {{ grain | join(', ') }}
    having count(*) > 1

    union all

    select 'not finite', place
    from (
        select
            concat_ws(', ', {{ grain | join(', ') }}) as place,
            false in [unpack(
                typeof(columns(*)) != 'DOUBLE' or isfinite(try_cast(columns(*) as double))
            )] as is_faulty
        from {{ model }}
    )
    where is_faulty
{% endtest %}
