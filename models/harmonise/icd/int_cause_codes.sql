-- One row for each cause as a file writes it, with its ICD ranges as numbers. `left_out_as` says
-- why a code is not counted, if it only repeats the deaths of other rows.

with written as (
    select * rename (standard_code as code) from {{ ref('int_written_codes') }}
),

codes as (
    select
        *,
        {{ icd_ranges('icd_revision', 'range_text') }} as ranges,
        icd_revision is not null and (not is_detailed or code similar to '.*[-;].*') as is_group,
        is_detailed and regexp_matches(code, if(icd_revision = 10, '^[ST]\d', '^N')) as is_injury,
        is_detailed and regexp_matches(
            code, case icd_revision when 11 then '^P' when 10 then '^[V-Y]' else '^E' end
        ) as is_external,
        -- I21 for I219; NULL for a code that is its own stem.
        nullif(if(
            icd_revision = 11,
            regexp_extract(code, '^(\w{4})\w+$', 1),
            regexp_extract(code, '^([EN]?\d{3}|[A-Z]\d\d)\.?\d+$', 1)
        ), '') as stem
    from written
),

stem_sums as (
    select
        file_id,
        cause_list,
        stem as code,
        sum(deaths) as in_longer_codes
    from codes
    group by all
),

-- I21 adds to I21.9, unless every such stem in the file equals the sum of its longer codes.
subtotals as (
    select
        file_id,
        cause_list,
        code
    from codes
    inner join stem_sums using (file_id, cause_list, code)
    inner join {{ ref('int_sources') }} using (source)
    where is_detailed and not has_disjoint_codes
    qualify bool_and(abs(deaths - in_longer_codes) < {{ threshold('rounded_subtotal') }})
        over (partition by file_id, cause_list)
)

select
    file_id,
    source,
    cause_list,
    cause,
    code,
    label,
    icd_revision,
    ranges,
    nearest_category,
    is_detailed,
    is_group,
    is_padded,
    deaths,
    case
        when icd_revision is not null and not is_detailed and ranges is null then 'extra_detail'
        when (file_id, cause_list, code) in (select * from subtotals) then 'subtotal'
        when
            is_injury
            and sum(deaths * is_injury::integer) over file_list
            between sum(deaths * is_external::integer) over file_list
            / {{ threshold('injury_ratio') }}
            and sum(deaths * is_external::integer) over file_list * {{ threshold('injury_ratio') }}
            then 'nature_of_injury'
    end as left_out_as
from codes
window file_list as (partition by file_id, cause_list)
