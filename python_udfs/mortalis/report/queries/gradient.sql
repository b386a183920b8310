select population, sex, label as group_name, sort_order, subgroup_rank, year, first_age as age,
    life_expectancy, lower_95, upper_95, direction like '%assumed%' as is_order_assumed
from longevity
join dim_subgroup using (subgroup)
where subgroup != 'all' and is_reliable and life_expectancy is not null
-- Where the subgroups have an order, one outside it, such as "unknown", is no part of the gradient.
qualify subgroup_rank is not null or count(subgroup_rank) over (partition by population) = 0
