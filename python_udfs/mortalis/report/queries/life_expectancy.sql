select population, sex, subgroup, age, year, ex as life_expectancy, is_partial
from life_tables
join (
    select population, sex, subgroup, year, first_age, last_age is not null as is_partial
    from longevity where is_reliable
) using (population, sex, subgroup, year)
where age in (first_age, 25, 65, 85) and ex is not null
