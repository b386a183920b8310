-- One row for each cause of each scheme in use, with its label and its place in the hierarchy.

with schemes as (
    select * from {{ ref('int_schemes') }}
),

used as (
    select distinct
        cause_scheme,
        cause
    from {{ ref('fct_cause_mortality') }}
),

causes as (
    select
        cause_scheme,
        cause
    from used
    union
    select
        cause_scheme,
        cause
    from schemes
    where
        cause_scheme != 'source'
        and (is_requested or cause_scheme in (select cause_scheme from used))
    union
    select
        'all' as cause_scheme,
        'all' as cause
),

-- A cause has a parent at each level of the hierarchy that holds it whole.
parents as (
    select
        child.cause_scheme,
        child.cause,
        level.cause_scheme as level,
        if(
            bool_or(list_has_any(level.categories, child.categories)),
            min(level.cause) filter (list_has_all(level.categories, child.categories)),
            'other'
        ) as parent
    from schemes as child
    cross join schemes as level
    where child.categories is not null and level.cause_scheme in ('chapter', 'high', 'superhigh')
    group by all
),

hierarchy as (
    select
        cause_scheme,
        cause,
        min(parent) filter (level = 'chapter') as chapter,
        min(parent) filter (level = 'high') as high,
        min(parent) filter (level = 'superhigh') as superhigh
    from parents
    group by all

    union all

    select
        unnest(['subchapter', 'chapter']) as cause_scheme,
        'other' as cause,
        'other' as chapter,
        'other' as high,
        'other' as superhigh
)

select
    cause_scheme,
    cause,
    case
        when cause_scheme = 'all' then 'All causes'
        when cause = 'suppressed' then 'Causes with too few deaths to show'
        else coalesce(schemes.label, cause)
    end as label,
    row_number() over (
        partition by cause_scheme
        order by
            cause = 'suppressed', cause = 'other', schemes.sort_order,
            try_cast(cause as double), cause
    )::integer as sort_order,
    hierarchy.chapter,
    hierarchy.high,
    hierarchy.superhigh
from causes
left join schemes using (cause_scheme, cause)
left join hierarchy using (cause_scheme, cause)
order by cause_scheme, sort_order
