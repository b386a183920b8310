select to_population as population, to_sex as sex, to_subgroup as subgroup, cause_scheme, cause,
    from_year, to_year, min(age) as first_age,
    case when count(age_width) = count(*) then max(age + age_width) - 1 end as last_age,
    sum(contribution) as years
from life_expectancy_decomposition
where comparison in ('whole_period', 'decade') and is_reliable and contribution is not null
group by comparison, to_population, to_sex, to_subgroup, cause_scheme, cause, from_year, to_year,
    age = 0, least(age, 90) // 5
