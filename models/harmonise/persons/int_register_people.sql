{{ config(database='scratch') }}

select
    population,
    person,
    min(file_id) as file_id,
    min(year) as first_year,
    max(year) as last_year,
    min(death_year) as death_year,
    bool_or(year = death_year) as has_row_in_death_year,
    -- A bit for each year counts the distinct years without holding every row in memory.
    count(*) > bit_count(bit_or(1::hugeint << (year % 127))) as has_repeated_year,
    min(year - age) != max(year - age) as has_irregular_age,
    min(sex) != max(sex) as has_changed_sex
from {{ ref('stg_register') }}
group by population, person
