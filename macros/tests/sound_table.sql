{#
    One row for each value of `grain`, and no NaN or infinity in any column. The two checks share a
    test because each dbt node costs more than its query does.
#}
{% test sound_table(model, grain) %}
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
