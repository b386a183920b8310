select to_population as population, to_sex as sex, to_subgroup as subgroup, cause_scheme,
    label as cause_name, from_year, to_year, sum(contribution) as years
from life_expectancy_decomposition
join dim_cause using (cause_scheme, cause)
where comparison in ('whole_period', 'decade') and cause != 'all' and is_reliable
    and contribution is not null
group by comparison, to_population, to_sex, to_subgroup, cause_scheme, label, from_year, to_year
