{{ config(materialized='batched') }}

-- One row for each series, cause, year and age group: the death rate behind the noise.

with rates as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        unnest(smoothed_rates, recursive := true)
    from {{ ref('int_smoothing') }}
    where {{ in_batch('population') }}
)

select * from rates
order by population, sex, subgroup, cause_scheme, cause, year, age
