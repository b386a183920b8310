select to_population as population, to_sex as sex, to_subgroup as subgroup, cause_scheme,
    label as cause_name, from_year, to_year, sum(contribution) as years
from life_expectancy_decomposition
join dim_cause using (cause_scheme, cause)
where comparison = 'whole_period' and cause != 'all' and contribution is not null
group by all
