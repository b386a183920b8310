{{ config(materialized='ephemeral') }}

select
    own.population,
    own.person,
    own.year,
    own.income,
    (own.wealth + coalesce(spouse.wealth, own.wealth)) / 2 as wealth,
    own.is_filled or (spouse.person is not null and spouse.wealth is null) as is_filled,
    own.spouse is not null and spouse.person is null as has_unknown_spouse
from {{ ref('int_filled_amounts') }} as own
left join {{ ref('int_filled_amounts') }} as spouse
    on
        own.population = spouse.population
        and own.spouse = spouse.person
        and own.year = spouse.year
