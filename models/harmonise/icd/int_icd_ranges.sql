-- One row for each elementary range of ICD codes: each revision is cut wherever a category, a range
-- of the user's or a listed group starts or ends. Each of those is then a set of `range_id`s, so
-- "lies within" and "overlaps" become comparisons of sets.

with category_text as (
    select
        category,
        is_minor,
        revision[4:]::integer as icd_revision,
        range_text
    from {{ ref('icd_categories') }}
    unpivot (range_text for revision in (icd7, icd8, icd9, icd10, icd11))
),

categories as (
    select
        *,
        unnest({{ icd_ranges('icd_revision', 'range_text') }}, recursive := true)
    from category_text
),

custom as (
    select * from {{ ref('int_custom_ranges') }}
),

-- Only in a list with groups must a single code be told from the rest of its group.
listed as (
    select
        icd_revision,
        unnest(ranges, recursive := true)
    from {{ ref('int_cause_codes') }}
    qualify bool_or(is_group) over (partition by source, cause_list)
),

bounds as (
    select * from categories
    union all by name
    select * from custom
    union all by name
    select * from listed
),

cuts as (
    select distinct
        icd_revision,
        unnest([first, next]) as cut
    from bounds
),

pieces as (
    select
        icd_revision,
        cut as first,
        lead(cut) over (partition by icd_revision order by cut) as next
    from cuts
    where cut is not null
),

-- The narrowest custom range wins. A scheme with no range for a revision places nothing in it.
custom_causes as (
    select
        icd_revision,
        pieces.first,
        cause_scheme,
        arg_min(cause, custom.next - custom.first)
        filter (pieces.first >= custom.first and pieces.first < custom.next) as cause
    from pieces
    inner join custom using (icd_revision)
    group by all
),

custom_maps as (
    select
        icd_revision,
        first,
        count(cause) > 0 as is_in_custom_range,
        map_from_entries(list((cause_scheme, coalesce(cause, 'other')) order by cause_scheme))
            as custom_causes
    from custom_causes
    group by all
)

select
    row_number() over (order by pieces.icd_revision, pieces.first)::integer as range_id,
    pieces.*,
    categories.category,
    categories.is_minor is not false as is_minor,
    custom_maps.custom_causes
from pieces
left join custom_maps using (icd_revision, first)
left join categories
    on
        pieces.icd_revision = categories.icd_revision
        and pieces.first >= categories.first and pieces.first < categories.next
where categories.category is not null or custom_maps.is_in_custom_range
