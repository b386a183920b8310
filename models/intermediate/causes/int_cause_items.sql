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
        list(distinct concat(category, own_causes) order by concat(category, own_causes)) as places,
        min(category) as category
    from spans
    inner join {{ ref('int_icd_segments') }} as line
        on spans.icd_revision = line.icd_revision and spans.first < line.next and line.first < spans.next
    group by all
),

placed as (
    select * from codes left join located using (source, cause_list, item)
),

-- Two ranges that overlap in part cannot both be counted; the narrower is left out.
crossing as (
    select distinct
        file_id,
        cause_list,
        narrow.item
    from (select * from placed where is_group and is_detailed) as narrow
    inner join (select * from placed where is_group) as wide using (file_id, cause_list)
    where
        narrow.segments && wide.segments
        and not wide.segments @> narrow.segments
        and (len(narrow.segments), narrow.item) < (len(wide.segments), wide.item)
),

nested as (
    select
        source,
        cause_list,
        child.item,
        list(parent.item order by len(parent.segments), parent.item) as ancestors
    from (select distinct source, cause_list, item, segments from placed where is_nested_list) as child
    inner join (select distinct source, cause_list, item, segments from placed where is_group) as parent
        using (source, cause_list)
    where
        parent.segments @> child.segments
        and (len(child.segments), child.item) < (len(parent.segments), parent.item)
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
    coalesce(
        left_out_as, if((file_id, cause_list, placed.item) in (select * from crossing), 'crossing', null)
    ) as left_out_as,
    deaths
from placed
left join nested using (source, cause_list, item)
window alike as (partition by source, cause_list, places)
