{{ config(database='scratch', materialized='mortalis_view') }}

with spells as (
    select
        *,
        -- Spells with no id each belong to a person of their own.
        if(person is null, null, max(exit) over earlier) as followed_until,
        person is not null and coalesce(bool_or(died) over earlier, false) as is_after_death
    from {{ ref('stg_spells') }}
    window earlier as (
        partition by population, person
        order by entry, exit, died, subgroup, sex, birth, cause
        rows between unbounded preceding and 1 preceding
    )
)

select
    * exclude (entry, followed_until),
    least(greatest(entry, followed_until), exit) as entry,
    coalesce(entry < followed_until - 1e-9, false) as is_overlapping
from spells
