with rates as (
    select
        population,
        sex,
        subgroup,
        unnest(result.aging_rates, recursive := true)
    from {{ ref('int_aging') }}
)

select * from rates
order by population, sex, subgroup, cause_scheme, cause, year, age
