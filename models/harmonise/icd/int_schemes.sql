with built_in as (
    select
        cause_scheme,
        cause,
        label,
        sort_order,
        string_split(categories, ' ') as categories
    from {{ ref('cause_schemes') }}
),

own as (
    select
        cause_scheme,
        cause,
        cause as label,
        row_number() over (partition by cause_scheme order by cause)::integer as sort_order
    from {{ ref('stg_cause_ranges') }}
    group by cause_scheme, cause
),

asked as (
    select unnest({{ setting('cause_schemes') }}::varchar[]) as cause_scheme
    union
    select cause_scheme from own
),

names as (
    select cause_scheme from built_in
    union
    select cause_scheme from own
    union
    select 'source'
),

causes as (
    select * from built_in
    union all by name
    select * from own
    where cause != 'other'
    union all by name
    select
        cause_scheme,
        'other' as cause,
        'Other causes' as label,
        1000 as sort_order
    from names
),

unknown as (
    select cause_scheme as asked_name from asked
    anti join names using (cause_scheme)
),

problems as (
    select
        format(
            'The setting cause_schemes names ''{}'', which is not a scheme. Did you mean ''{}''? '
            || 'The schemes are {}; cause_scheme_files adds your own.',
            asked_name,
            arg_min(
                cause_scheme, (damerau_levenshtein(lower(asked_name), cause_scheme), cause_scheme)
            ),
            string_agg(cause_scheme, ', ' order by cause_scheme)
        ) as message
    from unknown
    cross join names
    group by asked_name

    union

    select
        format(
            'cause_scheme_files defines the scheme ''{}'', but that name is taken. Rename it.',
            cause_scheme
        )
    from own
    where cause_scheme in (select cause_scheme from built_in) or cause_scheme in ('all', 'source')
)

select
    *,
    cause_scheme in (select cause_scheme from asked) as is_asked,
    cause_scheme in (select cause_scheme from own) as is_own
from causes

{{ refuse_any('problems', 'cause') }}
