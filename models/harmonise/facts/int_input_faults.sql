-- Stops the build, with one message, if the input contradicts itself or can give no facts.

with cells as (
    select * from {{ ref('int_aligned_counts') }}
    where deaths is not null
),

conflicts as (
    select
        1 as priority,
        format(
            '{} and {} disagree: {} for {} is {:.12g} in one and {:.12g} in the other. '
            || 'Remove one of these conflicting duplicates, or give each its own population.',
            {{ place('conflict.one.file_id', 'conflict.one.line') }},
            {{ place('conflict.another.file_id', 'conflict.another.line') }},
            measure,
            concat_ws(', ', {{ cell_text() }}, nullif(cause, {{ all_causes() }})),
            conflict.one.value,
            conflict.another.value
        ) as message
    from {{ ref('int_repeated_counts') }}
    where conflict is not null
),

empty_exposures as (
    select
        tabulation_id,
        age as empty_age,
        struct_pack(file_id, line) as origin
    from {{ ref('int_paired_exposures') }}
    inner join {{ ref('int_sources') }} using (source)
    where is_own_table and basis != 'rates' and coalesce(exposure, 0) = 0
),

unexposed_cells as (
    select
        cells.*,
        max(origin) as origin
    from cells
    inner join empty_exposures using (tabulation_id)
    where
        deaths > 0 and coalesce(exposure, 0) = 0 and age < {{ threshold('sparse_age') }}
        and empty_age >= age and empty_age < age_end
    group by all
),

unexposed as (
    select
        2 as priority,
        format(
            '{}: the exposure is {} for {}, which has {}. '
            || 'Give the exposure, or pool the age with a neighbour.',
            {{ place('origin.file_id', 'origin.line') }},
            if(exposure = 0, 'zero', 'missing'),
            {{ cell_text() }},
            {{ deaths_text('deaths') }}
        ) as message
    from unexposed_cells
),

no_facts as (
    select
        3 as priority,
        format(
            '{}: {}',
            {{ items_text('list(name order by name)', 3) }},
            case
                when exists (select 1 from cells)
                    then
                        'there are deaths but no exposure for '
                        || (select min(population) from cells)
                        || '. Add an exposure or population column, or a file of them for the '
                        || 'same population, sexes and years.'
                when exists (select 1 from {{ ref('int_tabulations') }})
                    then 'the deaths are of one cause only. Add the deaths from all causes.'
                when
                    exists (
                        select 1 from {{ ref('int_input_counts') }}
                        where measure = 'death_rate'
                    )
                    then
                        'there are death rates but no deaths. Add the deaths, or the exposures '
                        || 'for the same ages and years.'
                else 'there are no deaths, only populations or blanks. Add a file of deaths.'
            end
        ) as message
    from {{ ref('stg_files') }}
    where
        not exists (
            select 1 from cells
            where exposure is not null
        )
        and not exists (select 1 from {{ ref('int_cause_sources') }})
        and file_id in (select file_id from {{ ref('int_input_counts') }})
    having count(*) > 0
),

faults as (
    select * from conflicts
    union all by name
    select * from unexposed
    union all by name
    select * from no_facts
),

fatal as (
    select * from faults
    qualify priority = min(priority) over ()
)

select message from faults

{{ refuse_any('fatal', 'message') }}
