{{ config(materialized='batched') }}

with fits as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        unnest(result.smoothing_fits, recursive := true)
    from {{ ref('int_smoothing') }}
    where {{ in_batch('population') }}
)

select * from fits
order by population, sex, subgroup, cause_scheme, cause
