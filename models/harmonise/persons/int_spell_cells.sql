{{ config(database='scratch') }}

with spells as (
    select
        *,
        -- A death falls within the day of a date. At an exact age or time it closes the stretch
        -- that ends there, as in survival analysis.
        exit + if(is_exit_a_date or exit = entry, 1e-9, -1e-9) as moment_of_exit
    from {{ ref('int_spells') }}
    where not is_after_death
),

years as (
    select
        *,
        unnest(generate_series(floor(entry)::integer, floor(exit + 1e-9)::integer)) as year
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
        died and moment_of_exit >= piece_start and moment_of_exit < piece_end as has_death
    from pieces
)

select
    population::varchar as population,
    sex::varchar as sex,
    subgroup::varchar as subgroup,
    year,
    age,
    if(has_death, cause_list, null)::varchar as cause_list,
    if(has_death, cause, null)::varchar as cause,
    min(file_id) as file_id,
    count(*) filter (where has_death) as deaths,
    sum(lived) as exposure
from measured
where lived > 0 or has_death
group by all
