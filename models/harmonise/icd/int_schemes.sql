-- One row for each cause of each scheme, built in or the user's own (`is_custom`), and whether the
-- settings ask for the scheme. Every scheme has the cause `other`.

with built_in as (
    select
        cause_scheme,
        cause,
        label,
        sort_order,
        string_split(categories, ' ') as categories
    from {{ ref('cause_schemes') }}
),

custom as (
    select
        cause_scheme,
        cause,
        cause as label,
        row_number() over (partition by cause_scheme order by cause)::integer as sort_order
    from {{ ref('stg_cause_ranges') }}
    group by cause_scheme, cause
),

requested as (
    select unnest({{ setting('cause_schemes') }}::varchar[]) as cause_scheme
    union
    select cause_scheme from custom
),

schemes as (
    select cause_scheme from built_in
    union
    select cause_scheme from custom
    union
    select 'source'
),

causes as (
    select * from built_in
    union all by name
    select * from custom
    where cause != 'other'
    union all by name
    select
        cause_scheme,
        'other' as cause,
        'Other causes' as label,
        1000 as sort_order
    from schemes
),

-- These two checks need the contents of cause_scheme_files; the settings make the others.
problems as (
    select
        format(
            'The setting cause_schemes names ''{}'', which is neither built in nor in '
            || 'cause_scheme_files. Choose from: {}.',
            cause_scheme,
            (select string_agg(cause_scheme, ', ' order by cause_scheme) from schemes as known)
        ) as message
    from requested
    anti join schemes using (cause_scheme)

    union

    select
        format(
            'cause_scheme_files defines the scheme ''{}'', but that name is taken. Rename it.',
            cause_scheme
        )
    from custom
    where cause_scheme in (select cause_scheme from built_in) or cause_scheme in ('all', 'source')
)

select
    *,
    cause_scheme in (select cause_scheme from requested) as is_requested,
    cause_scheme in (select cause_scheme from custom) as is_custom
from causes

{{ refuse_any('problems', 'cause') }}
