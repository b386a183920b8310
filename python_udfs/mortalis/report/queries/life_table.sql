-- A large warehouse shows every few years, counted from the last, so that the report stays small.
select population, sex, subgroup, year, age, age_width, 1000 * mx as deaths_per_1000,
    qx as death_probability, round(lx) as survivors, ex as life_expectancy
from life_tables
where is_reliable
window series as (partition by population, sex, subgroup)
qualify year = min(year) over series
    or (max(year) over series - year) % ceil(count(*) over () / 250000) = 0
