{{ config(materialized='ephemeral') }}

-- One row for each cell that cannot be right: the input gives it two values, or gives it deaths but
-- a zero or blank exposure. `message` names the line, and `outcome` what becomes of the cell.

with empty_exposures as (
    select
        tabulation_id,
        age as empty_age,
        struct_pack(file_id, line) as origin
    from {{ ref('int_paired_exposures') }}
    inner join {{ ref('int_sources') }} using (source)
    where is_own_table and basis != 'rates' and coalesce(exposure, 0) = 0
),

unexposed as (
    select
        cells.*,
        max(origin) as origin
    from {{ ref('int_aligned_counts') }} as cells
    inner join empty_exposures using (tabulation_id)
    where
        deaths > 0 and coalesce(exposure, 0) = 0 and age < {{ threshold('sparse_age') }}
        and empty_age >= age and empty_age < age_end
    group by all
)

select
    'conflicting_rows' as check_name,
    population,
    subgroup,
    format(
        '{} and {} disagree: {} for {} is {:.12g} in one and {:.12g} in the other. '
        || 'Remove one of these conflicting duplicates, or give each its own population.',
        {{ place('conflict.one.file_id', 'conflict.one.line') }},
        {{ place('conflict.another.file_id', 'conflict.another.line') }},
        measure,
        concat_ws(', ', {{ cell_text() }}, nullif(cause, {{ all_causes() }})),
        conflict.one.value,
        conflict.another.value
    ) as message,
    if(is_kept, 'the cell counts as missing', 'the narrower ages are used') as outcome
from {{ ref('int_repeated_counts') }}
where conflict is not null

union all

select
    'deaths_without_exposure' as check_name,
    population,
    subgroup,
    format(
        '{}: the exposure is {} for {}, which has {}. '
        || 'Give the exposure, or pool the age with a neighbour.',
        {{ place('origin.file_id', 'origin.line') }},
        if(exposure = 0, 'zero', 'missing'),
        {{ cell_text() }},
        {{ deaths_text('deaths') }}
    ) as message,
    'the cell keeps its deaths and has no rate' as outcome
from unexposed
