{{ config(materialized='ephemeral') }}

-- One row for each counted code, and a second (`is_residual`) for each group that has codes listed
-- within it. The first covers all its ranges, and the second those that its parts leave: I00-I99
-- beside I20-I25 is the other circulatory diseases. All causes is the group that holds every code.

with codes as (
    select distinct
        source,
        cause_list,
        icd_revision,
        code,
        label,
        range_ids,
        nearest_category,
        wider_codes,
        is_nested_list
    from {{ ref('int_counted_codes') }}
    where left_out_as is null
),

memberships as (
    select
        *,
        unnest(list_append(wider_codes, {{ all_causes() }})) as wider_code
    from codes
),

parts as (
    select
        source,
        cause_list,
        wider_code as code,
        flatten(list(range_ids)) as ranges_of_parts
    from memberships
    group by all
),

whole_revisions as (
    select
        icd_revision,
        list(range_id order by range_id) as range_ids
    from {{ ref('int_icd_ranges') }}
    where not is_minor
    group by all
),

with_all_causes as (
    select * from codes

    union all by name

    select distinct
        source,
        cause_list,
        icd_revision,
        {{ all_causes() }} as code,
        'other' as label,
        is_nested_list,
        whole_revisions.range_ids
    from codes
    left join whole_revisions using (icd_revision)
)

select
    *,
    false as is_residual,
    range_ids as covered
from codes

union all by name

select
    *,
    true as is_residual,
    list_filter(range_ids, lambda id: id not in ranges_of_parts) as ranges_left,
    if(len(ranges_left) = 0 and code != {{ all_causes() }}, range_ids, ranges_left) as covered
from with_all_causes
inner join parts using (source, cause_list, code)
