{{ config(materialized='batched') }}

select
    population,
    sex,
    subgroup,
    cause_scheme,
    year,
    cause_deleted(list(struct_pack(cause, age, age_width, deaths, death_rate, ax))) as result
from {{ ref('int_schedules') }}
where cause_scheme != 'all' and {{ in_batch('population') }}
group by all
