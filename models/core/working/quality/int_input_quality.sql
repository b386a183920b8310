{{ config(tags=['kept']) }}

-- One row for each thing that was skipped, filled, spread or doubted between the files and the
-- facts.

with findings as (
    select
        notes.severity,
        notes.check_name,
        files.name as file,
        notes.message
    from {{ ref('stg_notes') }} as notes
    left join {{ ref('stg_files') }} as files using (file_id)

    union all by name
    select * from {{ ref('int_input_faults') }}
    union all by name
    select * from {{ ref('int_agreement_quality') }}
    union all by name
    select * from {{ ref('int_count_quality') }}
    union all by name
    select * from {{ ref('int_unknown_quality') }}
    union all by name
    select * from {{ ref('int_source_quality') }}
    union all by name
    select * from {{ ref('int_exposure_quality') }}
    union all by name
    select * from {{ ref('int_derived_exposure_quality') }}
    union all by name
    select * from {{ ref('int_coverage_quality') }}
    union all by name
    select * from {{ ref('int_code_quality') }}
    union all by name
    select * from {{ ref('int_cause_quality') }}
    union all by name
    select * from {{ ref('int_scheme_quality') }}
    union all by name
    select * from {{ ref('int_adjustment_quality') }}
    union all by name
    select * from {{ ref('int_person_quality') }}
    union all by name
    select * from {{ ref('int_protection_quality') }}
)

select * from ({{ publishable('findings') }})
order by all
