{{ config(materialized='ephemeral') }}

-- Step 2. One row for each person and year, in which a missing amount is the person's own mean.
with amounts as not materialized (
    select * from {{ ref('int_real_amounts') }}
),

-- The year of death is left out, as its income is cut short. Decimals add exactly, so the order
-- of the rows cannot move a mean.
means as (
    select
        register,
        person,
        avg(try_cast(income as decimal(18, 4))) filter (
            where income > 0 or {{ setting('missing_amounts') }} = 'mean'
        ) as mean_income,
        avg(try_cast(wealth as decimal(18, 4))) filter (
            where wealth > 0 or {{ setting('missing_amounts') }} = 'mean'
        ) as mean_wealth
    from amounts
    where not died
    group by register, person
)

select
    amounts.register,
    amounts.person,
    amounts.year,
    amounts.spouse,
    amounts.household,
    coalesce(amounts.income, means.mean_income) as income,
    coalesce(amounts.wealth, means.mean_wealth) as wealth,
    amounts.income is null or amounts.wealth is null as is_filled
from amounts
left join means using (register, person)
