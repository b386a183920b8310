{{ config(materialized='ephemeral') }}

-- Step 4. One row for each ranked person and year, with the index from last year's amounts.
with first_years as (
    select
        register,
        min(year) as first_year
    from {{ ref('int_register_deflators') }}
    group by register
)

select
    years.* exclude (amounts_year, subgroup, spouse, household, income, wealth),
    last_year.income,
    last_year.wealth,
    -- Rounded, so that equal sums tie whatever the last bits of their parts.
    round(last_year.wealth + {{ setting('income_weight') }} * last_year.income, 4) as affluence,
    last_year.is_filled,
    last_year.has_unknown_spouse
from {{ ref('int_register_years') }} as years
inner join first_years using (register)
left join {{ ref('int_shared_amounts') }} as last_year
    on
        years.register = last_year.register
        and years.person = last_year.person
        and years.year - 1 = last_year.year
where years.year > first_years.first_year and years.subgroup is null
