{{ config(database='scratch', materialized='mortalis_view') }}

-- Step 1. One row for each ranked person and year, with amounts in the base year's prices.
select
    years.register,
    years.person,
    years.amounts_year as year,
    years.spouse,
    years.household,
    years.died and years.year = years.amounts_year as died,
    years.income * deflators.deflator as income,
    years.wealth * deflators.deflator as wealth
from {{ ref('int_register_years') }} as years
inner join {{ ref('int_register_deflators') }} as deflators
    on years.population = deflators.population and years.amounts_year = deflators.year
where years.subgroup is null
