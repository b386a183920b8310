{{ config(materialized='batched') }}

-- One row for each fit of aging_fits and each simpler law, to show whether a simpler one would do.

with laws as (
    select
        population,
        sex,
        subgroup,
        unnest(aging_laws, recursive := true)
    from {{ ref('int_aging') }}
    where {{ in_batch('population') }}
)

select * from laws
order by population, sex, subgroup, cause_scheme, cause, year, form, law
