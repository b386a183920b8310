{{ config(database='scratch', materialized='mortalis_view') }}

select
    years.population,
    years.person,
    years.year,
    years.spouse,
    years.died,
    years.income * deflators.deflator as income,
    years.wealth * deflators.deflator as wealth
from {{ ref('int_register_years') }} as years
inner join {{ ref('int_register_deflators') }} as deflators using (population, year)
