{{ config(materialized='batched') }}

-- One row for each series, cause, year and age fitted: how fast log mortality rises there.

with rates as (
    select
        population,
        sex,
        subgroup,
        unnest(aging_rates, recursive := true)
    from {{ ref('int_aging') }}
    where {{ in_batch('population') }}
)

select * from rates
order by population, sex, subgroup, cause_scheme, cause, year, age
