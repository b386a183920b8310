select population, sex, subgroup, year, first_age, last_age, round(deaths) as deaths
from longevity
where is_reliable and deaths is not null
