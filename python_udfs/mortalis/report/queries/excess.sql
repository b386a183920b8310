select population, sex, subgroup, year, round(excess_deaths) as excess_deaths,
    100 * relative_excess as percent_above_expected,
    100 * excess_lower_95 / expected_deaths as lower_95,
    100 * excess_upper_95 / expected_deaths as upper_95
from excess_deaths
where is_reliable and relative_excess is not null
