{{ config(database='scratch') }}

-- One row for each population, sex, subgroup, year, age and cause of death of the spells: deaths
-- and exact exposure, by lives and weighted by amount.
with amounts as (
    select
        amount,
        population,
        sex,
        amount_year,
        -- Equal amounts share a band: the one that holds the middle of their share of the spells.
        (2 * sum(count(*)) over (fellows order by amount) - count(*))
        * {{ setting('affluence_groups') }} // (2 * sum(count(*)) over fellows) + 1 as equal_band,
        if(
            len({{ setting('amount_bands') }}) = 0,
            equal_band,
            len(list_filter({{ setting('amount_bands') }}::double[], lambda low: low <= amount)) + 1
        ) as band
    from {{ ref('int_spells') }}
    where amount is not null and not is_after_death
    group by amount, population, sex, amount_year
    window fellows as (partition by population, sex, amount_year)
),

spells as (
    select
        given.* exclude (subgroup, weight),
        coalesce(given.subgroup::varchar, {{ affluence_label('amounts.band', 'given.sex') }})
            as subgroup,
        given.weight::decimal(19, 4) as weight,
        -- A death falls within the day of a date. At an exact age or time it closes the stretch
        -- that ends there, as in survival analysis.
        exit + if(is_exit_a_date or exit = own_entry, 1e-9, -1e-9) as moment_of_exit
    from {{ ref('int_spells') }} as given
    left join amounts
        on
            (given.amount, given.population, given.sex)
            = (amounts.amount, amounts.population, amounts.sex)
            and given.amount_year is not distinct from amounts.amount_year
    where not is_after_death
),

years as (
    select
        *,
        unnest(generate_series(floor(own_entry)::integer, floor(exit + 1e-9)::integer)) as year
    from spells
),

birthdays as (
    select
        *,
        (year - floor(birth))::integer as new_age,
        coalesce({{ decimal_year('birth_date + to_years(new_age)') }}, birth + new_age) as birthday
    from years
),

-- The birthday cuts each calendar year in two.
pieces as (
    select
        *,
        unnest([new_age - 1, new_age]) as age,
        unnest([year, birthday]) as piece_start,
        unnest([birthday, year + 1]) as piece_end
    from birthdays
),

measured as (
    select
        *,
        -- Decimals add exactly, in any order.
        greatest(
            least(exit, piece_end) - greatest(entry, piece_start), 0
        )::decimal(18, 11) as lived,
        -- A person with two pensions is one life, but both amounts are at risk.
        greatest(
            least(exit, piece_end) - greatest(own_entry, piece_start), 0
        )::decimal(18, 11) as insured,
        moment_of_exit >= piece_start and moment_of_exit < piece_end as has_exit,
        died and has_exit as has_death,
        if(ends_in_death and has_exit, weight, weight * 0) as weight_lost
    from pieces
)

select
    population::varchar as population,
    sex::varchar as sex,
    subgroup,
    year,
    age,
    if(has_death, cause_list, null)::varchar as cause_list,
    if(has_death, cause, null)::varchar as cause,
    min(file_id) as file_id,
    count(*) filter (where has_death) as deaths,
    sum(lived) as exposure,
    sum(weight_lost) as weighted_deaths,
    sum(weight_lost * weight_lost) as weighted_deaths_squares,
    sum(weight * insured) as weighted_exposure
from measured
where lived > 0 or has_death or weight * insured > 0
group by all
