{{ config(materialized='ephemeral') }}

with frozen as (
    select
        population,
        person,
        min(year) as frozen_from,
        arg_min(ranked_group, year) as frozen_group
    from {{ ref('int_affluence_ranks') }}
    where age >= {{ setting('affluence_freeze_age') }} and ranked_group is not null
    group by population, person
)

select
    ranks.* exclude (ranked_group),
    case
        when ranks.year >= frozen.frozen_from then frozen.frozen_group
        else ranks.ranked_group
    end as affluence_group
from {{ ref('int_affluence_ranks') }} as ranks
left join frozen using (population, person)
