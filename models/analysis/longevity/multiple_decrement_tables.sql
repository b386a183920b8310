{{ config(materialized='batched') }}

-- One row for each series, cause, year and age interval: the life table's deaths from that cause.

with decrements as (
    select
        * exclude (result),
        unnest(result.multiple_decrement, recursive := true)
    from {{ ref('int_cause_life_tables') }}
    where {{ in_batch('population') }}
),

verdicts as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        year,
        {{ verdict('table_doubt', 'cause_doubt') }}
    from {{ ref('int_cause_life_tables') }}
    where {{ in_batch('population') }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    age_width,
    death_share,
    qx,
    dx,
    lx,
    verdicts.status,
    verdicts.reason,
    verdicts.is_reliable
from decrements
inner join verdicts using (population, sex, subgroup, cause_scheme, year)
order by population, sex, subgroup, cause_scheme, cause, year, age
