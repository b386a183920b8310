-- One row for each cause as a file writes it, with the `code` under which its deaths are counted
-- and the `wider_codes` of its list that hold it, narrowest first. In a long list, codes that no
-- scheme tells apart are counted under one, which keeps every later model small.

with codes as (
    select * from {{ ref('int_located_codes') }}
),

in_nested_lists as (
    select * from codes
    where is_nested_list
),

group_codes as (
    select * from in_nested_lists
    where is_group
),

-- Two ranges that overlap in part cannot both be counted; the narrower is left out.
crossing as (
    select distinct
        file_id,
        cause_list,
        narrow.code
    from group_codes as narrow
    inner join group_codes as wide using (file_id, cause_list)
    where
        narrow.is_detailed
        and list_has_any(wide.range_ids, narrow.range_ids)
        and not list_has_all(wide.range_ids, narrow.range_ids)
        and (len(narrow.range_ids), narrow.code) < (len(wide.range_ids), wide.code)
),

containments as (
    select distinct
        source,
        cause_list,
        narrow.code,
        wide.code as wider_code,
        len(wide.range_ids) as breadth
    from in_nested_lists as narrow
    inner join group_codes as wide using (source, cause_list)
    where
        list_has_all(wide.range_ids, narrow.range_ids)
        and (len(narrow.range_ids), narrow.code) < (len(wide.range_ids), wide.code)
),

nested as (
    select
        source,
        cause_list,
        code,
        list(wider_code order by breadth, wider_code) as wider_codes
    from containments
    group by all
)

select
    file_id,
    source,
    cause_list,
    cause,
    -- The lists of one file add up, and those of different files are alternatives.
    min(cause_list) over (partition by file_id, source) as tabulation,
    icd_revision,
    if(is_long_list, min(codes.code) over alike, codes.code) as code,
    coalesce(label, if(is_long_list, coalesce(category, 'other'), codes.code)) as label,
    if(is_long_list, arg_min(range_ids, codes.code) over alike, range_ids) as range_ids,
    nearest_category,
    wider_codes,
    is_nested_list,
    is_padded,
    if(
        (file_id, cause_list, codes.code) in (select * from crossing), 'crossing', left_out_as
    ) as left_out_as,
    deaths
from codes
left join nested using (source, cause_list, code)
window alike as (partition by source, cause_list, placements)
