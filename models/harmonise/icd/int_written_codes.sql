{{ config(materialized='ephemeral') }}

-- One row for each cause as a file writes it, with its `code` in standard form and the ICD ranges
-- that it stands for. Working on distinct codes keeps the text handling off the counts.

with written as (
    select
        file_id,
        source,
        cause_list,
        cause,
        -- WHO's condensed lists start with their revision (08A), or are of ICD-10 (101, UE1).
        case
            when cause_list like 'icd%' then cause_list[4:]::integer
            when cause_list like '0%' then cause_list[2]::integer
            when cause_list != 'label' then 10
        end as icd_revision,
        cause_list like 'icd%' as is_detailed,
        {{ icd_text('cause') }} as text,
        coalesce(round(sum(value) filter (measure = 'deaths'), 4), 0) as deaths
    from {{ ref('int_counts') }}
    where cause != {{ all_causes() }}
    group by file_id, source, cause_list, cause
),

-- Before ICD-10, a spreadsheet turns 038.9, written 0389, into 389. Such a file has mostly codes of
-- four digits, and its codes of three are also the start of longer ones, which true ones are not.
file_styles as (
    select
        file_id,
        cause_list,
        list(distinct text[:3]) filter (text similar to 'E?\d{4}') as stems,
        list(text) filter (text similar to '\d{3}' and text >= '140') as short_codes,
        count_if(text similar to '0.*|.*\..*') = 0
        and count_if(text similar to 'E?\d{4}') > {{ threshold('four_digit_share') }} * count(*)
        and 2 * len(list_intersect(short_codes, stems)) >= len(short_codes) as has_lost_zeros,
        bool_or(text similar to 'E[89].*') as marks_external
    from written
    where is_detailed and icd_revision < 10
    group by file_id, cause_list
)

select
    file_id,
    source,
    written.cause_list,
    cause,
    icd_revision,
    is_detailed,
    deaths,
    condensed.label,
    condensed.nearest_category,
    case
        when not is_detailed then cause
        when icd_revision >= 10 then replace(text, '.', '')
        when has_lost_zeros and text similar to '\d{1,3}' then lpad(text, 4, '0')
        -- Where external causes have their E, a bare 800-999 is a nature of injury.
        when marks_external and text similar to '[89]\d\d.*' then 'N' || text
        when text similar to '\d{1,2}' then lpad(text, 3, '0')
        else text
    end as standard_code,
    if(is_detailed, standard_code, condensed.ranges) as range_text,
    has_lost_zeros is true and text similar to '\d{1,3}' as is_padded
from written
left join file_styles using (file_id, cause_list)
-- WHO's lists 09A and 09N use the codes of 09B, where they have none of their own.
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
