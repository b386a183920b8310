{{ config(database='scratch') }}

with amounts as not materialized (
    select * from {{ ref('int_real_amounts') }}
),

-- The year of death is left out, as its income is cut short. Decimals add exactly, so the order
-- of the rows cannot move a mean.
means as (
    select
        population,
        person,
        avg(try_cast(income as decimal(18, 4))) filter (
            where income > 0 or {{ setting('missing_amounts') }} = 'mean'
        ) as mean_income,
        avg(try_cast(wealth as decimal(18, 4))) filter (
            where wealth > 0 or {{ setting('missing_amounts') }} = 'mean'
        ) as mean_wealth
    from amounts
    where not died
    group by population, person
)

select
    amounts.population,
    amounts.person,
    amounts.year,
    amounts.spouse,
    coalesce(amounts.income, means.mean_income) as income,
    coalesce(amounts.wealth, means.mean_wealth) as wealth,
    amounts.income is null or amounts.wealth is null as is_filled
from amounts
left join means using (population, person)
