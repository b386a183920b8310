{{ config(database='scratch', materialized='mortalis_view') }}

-- One row for each spell, trimmed to the time before the person's death that no earlier spell of
-- theirs covers. A spell with no id belongs to a person of its own.
with lives as (
    select
        *,
        if(
            person is null,
            if(died, exit, null),
            min(exit) filter (where died) over (partition by population, person)
        ) as death
    from {{ ref('stg_spells') }}
),

until_death as (
    select
        * replace (least(exit, death) as exit, coalesce(died and exit = death, false) as died),
        coalesce(exit > death and entry >= death, false) as is_after_death,
        coalesce(exit > death, false) as is_cut_by_death,
        coalesce(exit >= death, false) as ends_in_death
    from lives
),

spells as (
    select
        *,
        if(person is null, null, max(exit) over earlier) as followed_until,
        person is not null and coalesce(bool_or(died) over earlier, false) as has_died_before
    from until_death
    window earlier as (
        partition by population, person
        order by entry, exit, died, subgroup, sex, birth, cause, amount, weight
        rows between unbounded preceding and 1 preceding
    )
)

select
    * exclude (entry, died, death, followed_until, has_died_before),
    entry as own_entry,
    least(greatest(entry, followed_until), exit) as entry,
    died and not has_died_before as died,
    coalesce(entry < followed_until - 1e-9, false) as is_overlapping
from spells
