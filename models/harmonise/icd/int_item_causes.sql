with items as (
    select distinct
        source,
        cause_list,
        icd_revision,
        item,
        label,
        segments,
        nearest_category,
        ancestors,
        is_nested_list
    from {{ ref('int_cause_items') }}
    where left_out_as is null
),

line as (
    select * from {{ ref('int_icd_segments') }}
),

schemes as (
    select distinct
        cause_scheme,
        is_own
    from {{ ref('int_schemes') }}
    where cause_scheme != 'source'
),

members as (
    select
        cause_scheme,
        cause,
        unnest(categories) as category
    from {{ ref('int_schemes') }}
),

-- The empty item is all causes: the group that holds every other.
lineage as (
    select
        *,
        unnest(list_append(ancestors, '')) as parent
    from items
),

listed_below as (
    select
        source,
        cause_list,
        parent as item,
        flatten(list(segments)) as taken
    from lineage
    group by all
),

revisions as (
    select
        icd_revision,
        list(segment order by segment) as segments
    from line
    where not is_minor
    group by all
),

nodes as (
    select * from items

    union all by name

    select distinct
        source,
        cause_list,
        icd_revision,
        '' as item,
        'other' as label,
        is_nested_list,
        revisions.segments
    from items
    left join revisions using (icd_revision)
),

-- A group stands for all its codes, or, beside its parts, for the rest of them.
variants as (
    select
        *,
        false as is_rest,
        segments as covered
    from items

    union all by name

    select
        * exclude (taken),
        true as is_rest,
        list_filter(segments, lambda segment: segment not in taken) as rest,
        if(len(rest) = 0 and item != '', segments, rest) as covered
    from nodes
    inner join listed_below using (source, cause_list, item)
),

parts as (
    select
        *,
        unnest(covered) as segment
    from variants
),

-- Minor segments decide only where there are no others.
decisive as (
    select
        source,
        cause_list,
        item,
        is_rest,
        coalesce(nearest_category, line.category) as category,
        line.own_causes
    from parts
    inner join line using (segment)
    qualify rank() over (partition by source, cause_list, item, is_rest order by is_minor) = 1
),

candidates as (
    select
        source,
        cause_list,
        item,
        is_rest,
        schemes.cause_scheme,
        list(
            distinct if(is_own, own_causes[schemes.cause_scheme], coalesce(members.cause, 'other'))
        ) as causes
    from decisive
    cross join schemes
    left join members
        on schemes.cause_scheme = members.cause_scheme and decisive.category = members.category
    group by all
),

placed as (
    select
        source,
        cause_list,
        item,
        is_rest,
        cause_scheme,
        icd_revision,
        case
            when icd_revision is null then null
            when causes is null then 'other'
            -- WHO's lists are complete, so what they leave of the total has no cause.
            when item = '' and cause_list not like 'icd%' then 'other'
            when item = '' and not (is_nested_list and causes = ['other']) then null
            when len(causes) = 1 then causes[1]
        end as cause,
        -- The share of a year's deaths that may go to `other` for want of a place.
        if(item = '' and not is_nested_list, 0.2, 0.01) as tolerance
    from variants
    cross join schemes
    left join candidates using (source, cause_list, item, is_rest, cause_scheme)

    union all by name

    select
        source,
        cause_list,
        item,
        is_rest,
        'source' as cause_scheme,
        icd_revision,
        if(is_rest and item != '', 'rest of ' || label, label) as cause
    from variants
)

select
    *,
    min(cause) filter (cause_scheme = 'chapter') over schemes_of_item as chapter
from placed
window schemes_of_item as (partition by source, cause_list, item, is_rest)
