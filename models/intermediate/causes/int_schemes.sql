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
    from (select distinct cause_scheme, cause from {{ source('raw', 'cause_ranges') }})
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
    select * from own where cause != 'other'
    union all by name
    select
        cause_scheme,
        'other' as cause,
        'Other causes' as label,
        1000 as sort_order
    from names
),

problems as (
    select
        format(
            'The setting cause_schemes names ''{}'', which is not a scheme. Did you mean ''{}''? '
            || 'The schemes are {}; cause_scheme_files adds your own.',
            asked.cause_scheme,
            arg_min(
                names.cause_scheme,
                (damerau_levenshtein(lower(asked.cause_scheme), names.cause_scheme), names.cause_scheme)
            ),
            string_agg(names.cause_scheme, ', ' order by names.cause_scheme)
        ) as message
    from asked
    cross join names
    where asked.cause_scheme not in (select cause_scheme from names)
    group by asked.cause_scheme

    union

    select
        format(
            'A file in cause_scheme_files defines the scheme ''{}'', but that name is taken. Rename it.',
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
