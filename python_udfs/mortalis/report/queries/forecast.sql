select population, sex, subgroup, model, age, year, life_expectancy,
    lower_80, upper_80, lower_95, upper_95
from forecast_life_expectancy
where is_reliable
qualify age in (min(age) over (partition by population, sex, subgroup, model), 25, 65, 85)
