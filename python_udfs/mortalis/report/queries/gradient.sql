select population, sex, label as group_name, sort_order, year, first_age as age,
    life_expectancy, lower_95, upper_95
from longevity
join dim_subgroup using (subgroup)
where subgroup != 'all' and life_expectancy is not null
window years as (partition by population, sex)
qualify year in (min(year) over years, max(year) over years)
