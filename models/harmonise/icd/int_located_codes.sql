{{ config(materialized='ephemeral') }}

-- One row for each cause as a file writes it, with the elementary ranges that it covers. Codes
-- with equal `placements` fall in the same cause in every scheme.

with codes as (
    select * from {{ ref('int_cause_codes') }}
),

bounds as (
    select distinct
        source,
        cause_list,
        code,
        icd_revision,
        unnest(ranges, recursive := true)
    from codes
),

located as (
    select
        source,
        cause_list,
        code,
        list(distinct range_id order by range_id) as range_ids,
        list_sort(list(distinct concat(category, custom_causes))) as placements,
        min(category) as category
    from bounds
    inner join {{ ref('int_icd_ranges') }} as elementary
        on
            bounds.icd_revision = elementary.icd_revision
            and bounds.first < elementary.next and elementary.first < bounds.next
    group by all
)

select
    *,
    bool_or(is_group) over whole_list as is_nested_list,
    is_detailed and not is_nested_list
    and count(distinct code) over whole_list > {{ threshold('long_list') }} as is_long_list
from codes
left join located using (source, cause_list, code)
window whole_list as (partition by source, cause_list)
