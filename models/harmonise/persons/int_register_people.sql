{{ config(database='scratch') }}

-- One row for each person of a register, with their year of death and the faults in their rows.
select
    register,
    person,
    arg_max(population, year) as population,
    bool_and(subgroup is null) as is_ranked,
    min(year) as first_year,
    max(year) as last_year,
    min(death_year) as death_year,
    bool_or(year = death_year) as has_row_in_death_year,
    -- A bit for each year counts the distinct years without holding every row in memory.
    count(*) > bit_count(bit_or(1::hugeint << (year % 127))) as has_repeated_year,
    min(year - age) != max(year - age) as has_irregular_age,
    min(sex) != max(sex) as has_changed_sex
from {{ ref('stg_register') }}
group by register, person
