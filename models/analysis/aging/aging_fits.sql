{{ config(materialized='batched') }}

-- One row for each series, cause, year and form: the law of aging that fits its adult death rates.

with fits as (
    select
        population,
        sex,
        subgroup,
        unnest(aging_fits, recursive := true),
        {{ setting('aging_on_smoothed') }} as is_smoothed
    from {{ ref('int_aging') }}
    where {{ in_batch('population') }}
)

select * from fits
order by population, sex, subgroup, cause_scheme, cause, year, form
