{{ config(materialized='ephemeral') }}

-- Step 6. One row for each person and year. From the freeze age, a person keeps their first group.
with ranks as materialized (
    select * from {{ ref('int_affluence_ranks') }}
),

frozen as (
    select
        register,
        person,
        min(year) as frozen_from,
        arg_min(ranked_group, year) as frozen_group
    from ranks
    where age >= {{ setting('affluence_freeze_age') }} and ranked_group is not null
    group by register, person
)

select
    ranks.* exclude (ranked_group),
    case
        when ranks.year >= frozen.frozen_from then frozen.frozen_group
        else ranks.ranked_group
    end as affluence_group
from ranks
left join frozen using (register, person)
