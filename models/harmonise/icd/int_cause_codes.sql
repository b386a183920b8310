with written as (
    select
        file_id,
        source,
        cause_list,
        cause,
        case
            when cause_list like 'icd%' then cause_list[4:]::integer
            when cause_list like '0%' then cause_list[2]::integer
            when cause_list != 'label' then 10
        end as icd_revision,
        cause_list like 'icd%' as is_detailed,
        {{ icd_text('cause') }} as text,
        coalesce(round(sum(value) filter (measure = 'deaths'), 4), 0) as deaths
    from {{ ref('int_counts') }}
    where cause != ''
    group by file_id, source, cause_list, cause
),

-- In a file of four-digit codes that lost their zeros, 389 is 038.9. It shows in three-digit codes
-- that are the stem of a longer one.
habits as (
    select
        file_id,
        cause_list,
        list(distinct text[:3]) filter (text similar to 'E?\d{4}') as stems,
        list(text) filter (text similar to '\d{3}' and text >= '140') as short_codes,
        count_if(text similar to '0.*|.*\..*') = 0
        and count_if(text similar to 'E?\d{4}') > 0.75 * count(*)
        and 2 * len(list_intersect(short_codes, stems)) >= len(short_codes) as has_lost_zeros,
        bool_or(text similar to 'E[89].*') as marks_external
    from written
    where is_detailed and icd_revision < 10
    group by file_id, cause_list
),

coded as (
    select
        written.* exclude (text),
        condensed.label,
        condensed.nearest_category,
        case
            when not is_detailed then cause
            when icd_revision >= 10 then replace(text, '.', '')
            when has_lost_zeros and text similar to '\d{1,3}' then lpad(text, 4, '0')
            when marks_external and text similar to '[89]\d\d.*' then 'N' || text
            when text similar to '\d{1,2}' then lpad(text, 3, '0')
            else text
        end as item,
        if(is_detailed, item, condensed.ranges) as range_text,
        has_lost_zeros is true and text similar to '\d{1,3}' as is_padded
    from written
    left join habits using (file_id, cause_list)
    left join {{ ref('condensed_codes') }} as condensed
        on
            written.cause = condensed.code
            and condensed.cause_list in (
                written.cause_list, if(written.cause_list in ('09A', '09N'), '09B', '')
            )
    qualify
        row_number() over (
            partition by file_id, source, written.cause_list, cause
            order by condensed.cause_list != written.cause_list
        ) = 1
),

parsed as (
    select
        * exclude (range_text),
        {{ icd_ranges('icd_revision', 'range_text') }} as ranges,
        icd_revision is not null and (not is_detailed or item similar to '.*[-;].*') as is_group,
        is_detailed and regexp_matches(item, if(icd_revision = 10, '^[ST]\d', '^N')) as is_injury,
        is_detailed and regexp_matches(
            item, case icd_revision when 11 then '^P' when 10 then '^[V-Y]' else '^E' end
        ) as is_external,
        -- I21 for I219; NULL for a code that is its own stem.
        nullif(if(
            icd_revision = 11,
            regexp_extract(item, '^(\w{4})\w+$', 1),
            regexp_extract(item, '^([EN]?\d{3}|[A-Z]\d\d)\.?\d+$', 1)
        ), '') as stem
    from coded
),

stem_sums as (
    select
        file_id,
        cause_list,
        stem as item,
        sum(deaths) as parts
    from parsed
    group by all
),

-- Beside their four-character codes, three-character ones add, unless all of them equal their sums.
subtotals as (
    select
        file_id,
        cause_list,
        item
    from parsed
    inner join stem_sums using (file_id, cause_list, item)
    where is_detailed and source not in ('who', 'register', 'datasus')
    qualify bool_and(abs(deaths - parts) < 0.01) over (partition by file_id, cause_list)
)

select
    * exclude (is_injury, is_external, stem),
    case
        when icd_revision is not null and not is_detailed and ranges is null then 'extra_detail'
        when (file_id, cause_list, item) in (select * from subtotals) then 'subtotal'
        when
            is_injury
            and sum(deaths * is_injury::integer) over listing
            between 0.5 * sum(deaths * is_external::integer) over listing
            and 2 * sum(deaths * is_external::integer) over listing
            then 'nature_of_injury'
    end as left_out_as
from parsed
window listing as (partition by file_id, cause_list)
