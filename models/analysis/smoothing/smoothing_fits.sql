{{ config(materialized='batched') }}

-- One row for each series and cause: how its surface of smoothed_rates was fitted, or why not.

with fits as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        unnest(smoothing_fits, recursive := true)
    from {{ ref('int_smoothing') }}
    where {{ in_batch('population') }}
)

select * from fits
order by population, sex, subgroup, cause_scheme, cause
