select population, sex, subgroup, year, age, observed, forecast,
    lower_80, upper_80, lower_95, upper_95, model, is_partial
from life_expectancy_timeline
