select population, sex, subgroup, cause_scheme, label as cause_name, year, years_gained,
    100 * death_probability as percent_of_deaths
from cause_deleted_life_expectancy
join dim_cause using (cause_scheme, cause)
where is_reliable and years_gained is not null
