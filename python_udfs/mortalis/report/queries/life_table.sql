-- A large warehouse shows the first year, the last and every few, so that the report stays small.
select population, sex, subgroup, year, age, age_width, 1000 * mx as deaths_per_1000,
    qx as death_probability, round(lx) as survivors, ex as life_expectancy
from life_tables
where is_reliable
window series as (partition by population, sex, subgroup)
qualify year in (min(year) over series, max(year) over series)
    or year % ceil(count(*) over () / 600000) = 0
