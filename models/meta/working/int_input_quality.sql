{{ config(tags=['kept']) }}

with findings as (
    select
        notes.severity,
        notes.check_name,
        files.name as file,
        notes.message
    from {{ ref('stg_notes') }} as notes
    left join {{ ref('stg_files') }} as files using (file_id)

    union all by name

    select * from {{ ref('int_count_quality') }}

    union all by name

    select * from {{ ref('int_exposure_quality') }}

    union all by name

    select * from {{ ref('int_code_quality') }}

    union all by name

    select * from {{ ref('int_cause_quality') }}

    union all by name

    select * from {{ ref('int_person_quality') }}

    union all by name

    select * from {{ ref('int_protection_quality') }}
)

select
    severity,
    check_name,
    file,
    population,
    null::varchar as sex,
    null::varchar as subgroup,
    message
from findings
order by all
