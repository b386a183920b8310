-- One row for each range of ICD codes in the user's own schemes, as the numbers [first, next).
-- A range that cannot be read, or that would put a code in two causes, stops the build.

with written as (
    select distinct
        cause_scheme,
        cause,
        icd_revision,
        {{ icd_text("concat_ws('-', first_code, last_code)") }} as range_text
    from {{ ref('stg_cause_ranges') }}
),

ranges as (
    select
        *,
        unnest({{ icd_ranges('icd_revision', 'range_text') }}, recursive := true)
    from written
),

problems as (
    select
        format(
            'In cause_scheme_files, {} (scheme {}, cause {}) is not a range of ICD-{} codes from '
            || 'first to last. Correct the codes or icd_revision.',
            range_text, cause_scheme, cause, icd_revision
        ) as message
    from ranges
    where (first < next) is not true

    union all

    select
        format(
            'In cause_scheme_files, the scheme {} gives {} to {} and {} to {}, which overlap. '
            || 'Ranges must be apart, or one inside the other.',
            cause_scheme, one.range_text, one.cause, another.range_text, another.cause
        )
    from ranges as one
    inner join ranges as another using (cause_scheme, icd_revision)
    where
        one.cause != another.cause and (
            (one.first < another.first and another.first < one.next and one.next < another.next)
            or (one.first = another.first and one.next = another.next and one.cause < another.cause)
        )
)

select * from ranges

{{ refuse_any('problems', 'cause') }}
