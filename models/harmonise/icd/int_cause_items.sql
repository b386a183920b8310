with codes as (
    select
        *,
        bool_or(is_group) over listing as is_nested_list,
        -- A long plain list is pooled early, which keeps every later model small.
        is_detailed and not is_nested_list and count(distinct item) over listing > 60 as is_pooled
    from {{ ref('int_cause_codes') }}
    window listing as (partition by source, cause_list)
),

spans as (
    select distinct
        source,
        cause_list,
        item,
        icd_revision,
        unnest(ranges, recursive := true)
    from codes
),

located as (
    select
        source,
        cause_list,
        item,
        list(distinct segment order by segment) as segments,
        list_sort(list(distinct concat(category, own_causes))) as places,
        min(category) as category
    from spans
    inner join {{ ref('int_icd_segments') }} as line
        on
            spans.icd_revision = line.icd_revision
            and spans.first < line.next and line.first < spans.next
    group by all
),

placed as (
    select * from codes
    left join located using (source, cause_list, item)
),

nestable as (
    select * from placed
    where is_nested_list
),

group_codes as (
    select * from nestable
    where is_group
),

-- Two ranges that overlap in part cannot both be counted; the narrower is left out.
crossing as (
    select distinct
        file_id,
        cause_list,
        narrow.item
    from group_codes as narrow
    inner join group_codes as wide using (file_id, cause_list)
    where
        narrow.is_detailed
        and list_has_any(wide.segments, narrow.segments)
        and not list_has_all(wide.segments, narrow.segments)
        and (len(narrow.segments), narrow.item) < (len(wide.segments), wide.item)
),

containments as (
    select distinct
        source,
        cause_list,
        nestable.item,
        group_codes.item as ancestor,
        len(group_codes.segments) as breadth
    from nestable
    inner join group_codes using (source, cause_list)
    where
        list_has_all(group_codes.segments, nestable.segments)
        and (len(nestable.segments), nestable.item) < (len(group_codes.segments), group_codes.item)
),

nested as (
    select
        source,
        cause_list,
        item,
        list(ancestor order by breadth, ancestor) as ancestors
    from containments
    group by all
)

select
    file_id,
    source,
    cause_list,
    cause,
    min(cause_list) over (partition by file_id, source) as dataset,
    icd_revision,
    if(is_pooled, min(placed.item) over alike, placed.item) as item,
    coalesce(label, if(is_pooled, coalesce(category, 'other'), placed.item)) as label,
    if(is_pooled, arg_min(segments, placed.item) over alike, segments) as segments,
    nearest_category,
    ancestors,
    is_nested_list,
    is_padded,
    if(
        (file_id, cause_list, placed.item) in (select * from crossing), 'crossing', left_out_as
    ) as left_out_as,
    deaths
from placed
left join nested using (source, cause_list, item)
window alike as (partition by source, cause_list, places)
