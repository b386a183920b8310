-- One row for each population and kind of faulty cell, as a warning. The build stops instead, with
-- one message, if no region would be spared, or if the input gives no facts at all.

with faults as (
    select * from {{ ref('int_cell_faults') }}
),

regions as (
    select count(distinct struct_pack(population, subgroup)) as region_count
    from {{ ref('int_aligned_counts') }}
    where deaths is not null
),

-- Conflicts in most regions are not a bad cell, but two releases of the same data.
fatal_checks as (
    select check_name
    from faults
    cross join regions
    group by check_name, region_count
    having
        if(
            check_name = 'conflicting_rows',
            2 * count(distinct struct_pack(population, subgroup)) > region_count,
            region_count = 1
        )
),

no_facts as (
    select
        'no_facts' as check_name,
        {{ items_text('list(name order by name)', 3) }} || if(
            'death_rate' in (select measure from {{ ref('int_input_counts') }}),
            ': there are death rates, but none for all causes by age. Add those, or the '
            || 'exposures for the same ages and years.',
            ': there are no deaths, only populations or blanks. Add a file of deaths.'
        ) as message
    from {{ ref('stg_files') }}
    cross join regions
    where region_count = 0 and file_id in (select file_id from {{ ref('int_input_counts') }})
    having count(*) > 0
),

reasons_to_stop as (
    select * from faults
    semi join fatal_checks using (check_name)
    union all by name
    select * from no_facts
),

-- One kind at a time: a conflict may be the reason that there are no facts.
fatal as (
    select message from reasons_to_stop
    qualify check_name = min(check_name) over ()
)

select
    'warning' as severity,
    check_name,
    population,
    format(
        '{} Until then {}.{}',
        min(message), arg_min(outcome, message),
        if(count(*) > 1, format(' There are {:,} such cells.', count(*)), '')
    ) as message
from faults
group by check_name, population

{{ refuse_any('fatal', 'message') }}
