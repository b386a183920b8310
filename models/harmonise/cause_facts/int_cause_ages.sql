-- One row for each age at which a cell of the facts, or a count by cause, starts. `cause_age`
-- starts the narrowest group that both grids fit: the causes' shares are known only for that group.

with fact_ages as (
    select
        cells.tabulation_id,
        cells.age,
        cells.age_end,
        true as is_fact
    from {{ ref('int_aligned_counts') }} as cells
    semi join {{ ref('int_built_schemes') }} as built
        on
            cells.tabulation_id = built.tabulation_id
            and cells.age < built.age_end and cells.age_end > built.first_age
    where cells.deaths is not null
),

intervals as (
    select * from fact_ages

    union all

    select distinct
        tabulation_id,
        age,
        age_end,
        false as is_fact
    from {{ ref('int_paired_causes') }}
),

age_groups as (
    {{ common_age_groups('intervals', 'tabulation_id') }}
)

select
    intervals.tabulation_id,
    age,
    coalesce(group_age, age) as cause_age,
    bool_or(is_fact) as is_fact
from intervals
left join age_groups
    on intervals.tabulation_id = age_groups.tabulation_id and age >= group_age and age < group_end
group by all
