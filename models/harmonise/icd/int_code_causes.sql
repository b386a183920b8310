-- One row for each counted code, or residual of a group, in each scheme: its cause, or NULL if it
-- spans several. In the scheme `source` each code is a cause of its own.

{% set code = 'source, cause_list, code, is_residual' %}

with codes as (
    select * from {{ ref('int_code_coverage') }}
),

schemes as (
    select distinct
        cause_scheme,
        is_custom
    from {{ ref('int_schemes') }}
    where cause_scheme != 'source'
),

scheme_categories as (
    select
        cause_scheme,
        cause,
        unnest(categories) as category
    from {{ ref('int_schemes') }}
),

-- A minor range, rarely an underlying cause, decides only for a code that covers no other.
deciding_ranges as (
    select
        {{ code }},
        coalesce(nearest_category, elementary.category) as category,
        elementary.custom_causes
    from codes
    cross join unnest(codes.covered) as covered_ranges (range_id)
    inner join {{ ref('int_icd_ranges') }} as elementary using (range_id)
    qualify rank() over (partition by {{ code }} order by is_minor) = 1
),

spanned as (
    select
        {{ code }},
        cause_scheme,
        list(distinct if(is_custom, custom_causes[cause_scheme], coalesce(cause, 'other')))
            as causes
    from deciding_ranges
    cross join schemes
    left join scheme_categories using (cause_scheme, category)
    group by all
),

placed as (
    select
        {{ code }},
        cause_scheme,
        icd_revision,
        case
            when icd_revision is null then null
            when causes is null then 'other'
            -- WHO's condensed lists are complete, so what they leave of the total has no cause.
            when code = {{ all_causes() }} and cause_list not like 'icd%' then 'other'
            when code = {{ all_causes() }} and not (is_nested_list and causes = ['other']) then null
            when len(causes) = 1 then causes[1]
        end as cause,
        -- The share of a year's deaths that may go to `other` for want of a cause.
        if(
            code = {{ all_causes() }} and not is_nested_list,
            {{ threshold('unlisted_share') }},
            {{ threshold('unplaced_share') }}
        ) as tolerance
    from codes
    cross join schemes
    left join spanned using ({{ code }}, cause_scheme)

    union all by name

    select
        {{ code }},
        'source' as cause_scheme,
        icd_revision,
        if(is_residual and code != {{ all_causes() }}, 'rest of ' || label, label) as cause
    from codes
)

select
    *,
    min(cause) filter (cause_scheme = 'chapter') over (partition by {{ code }}) as chapter
from placed
