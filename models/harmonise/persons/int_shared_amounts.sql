{{ config(materialized='ephemeral') }}

-- Step 3. One row for each person and year, with an equal share of the wealth of a couple or a
-- household.
with filled as materialized (
    select * from {{ ref('int_filled_amounts') }}
),

households as (
    select
        register,
        household,
        year,
        avg(wealth::decimal(28, 10)) as wealth,
        count(wealth) < count(*) as is_partly_known
    from filled
    where household is not null
    group by all
)

select
    own.register,
    own.person,
    own.year,
    own.income,
    case
        when own.wealth is null then null
        else coalesce(households.wealth, (own.wealth + coalesce(spouse.wealth, own.wealth)) / 2)
    end as wealth,
    own.is_filled
    or (spouse.person is not null and spouse.wealth is null)
    or coalesce(households.is_partly_known, false) as is_filled,
    own.spouse is not null and spouse.person is null as has_unknown_spouse
from filled as own
left join filled as spouse
    on
        own.register = spouse.register
        and own.spouse = spouse.person
        and own.year = spouse.year
left join households
    on
        own.register = households.register
        and own.household = households.household
        and own.year = households.year
