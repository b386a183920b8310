{{ config(materialized='batched') }}

with deleted as (
    select
        * exclude (result),
        unnest(result.cause_deleted, recursive := true)
    from {{ ref('int_cause_life_tables') }}
    where {{ in_batch('population') }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    deleted.cause,
    year,
    deleted.first_age,
    deleted.last_age,
    deleted.life_expectancy,
    deleted.years_gained,
    deleted.death_probability,
    longevity.is_reliable and deleted.status = 'ok' as is_reliable,
    if(longevity.is_reliable or deleted.status != 'ok', deleted.status, 'unreliable') as status,
    coalesce(deleted.reason, if(longevity.is_reliable, null, longevity.reason)) as reason
from deleted
inner join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
order by population, sex, subgroup, cause_scheme, deleted.cause, year
