-- Figures 2.1 to 2.3, tables 2.3 and 2.4: life expectancy, and the median and modal ages at death
select
    population, sex, year, life_expectancy, life_expectancy_65,
    lower_quartile_age, median_age, upper_quartile_age, modal_age, status
from longevity
where subgroup = 'all' and year >= 1950;

-- Table 2.1: populations ranked by life expectancy
select year, sex, rank, population, life_expectancy, years_behind, status
from best_practice_life_expectancy
where subgroup = 'all' and year >= 1950
order by year, sex, rank;

-- Table 2.2 and figure 2.5: the gain of each decade, and each age's share of it
select
    to_population, to_sex, from_year, to_year, gap, age,
    100 * contribution / gap as percent, status
from life_expectancy_decomposition
where comparison = 'decade' and to_subgroup = 'all' and cause_scheme = 'all';

-- Figure 2.4: the life table's deaths by age
select population, sex, year, age, dx, status
from life_tables
where subgroup = 'all' and year % 10 = 0;

-- Table 2.5: life expectancy had the rates from age 65 stayed those of 1950
select population, sex, year, frozen_at_year, life_expectancy, frozen_life_expectancy, status
from frozen_life_expectancy
where subgroup = 'all';

-- Figure 2.6: the gain of each decade, by age and cause
select to_population, to_sex, from_year, to_year, cause, age, contribution, status
from life_expectancy_decomposition
where comparison = 'decade' and to_subgroup = 'all' and cause_scheme = 'eight';

-- Tables 2.6 and 2.7: life expectancy without each cause
select population, sex, year, cause, life_expectancy, years_gained, status
from cause_deleted_life_expectancy
where subgroup = 'all' and cause_scheme = 'eight';

-- Figures 3.2, 3.3, 4.1 and 5.1: each cause's rate and share of deaths, by age
select
    population, sex, subgroup, year, age, cause, death_rate,
    deaths / nullif(sum(deaths) over (partition by population, sex, subgroup, year, age), 0) as share
from fct_cause_mortality
where cause_scheme = 'eight';

-- Tables 3.1 and 3.3, figures 3.4 to 3.6: the law's parameters by cause and year
select population, sex, cause, year, a, a_se, b, b_se, gamma, gamma_se, c, c_se, status
from aging_fits
where subgroup = 'all' and form = 'cohort_survival' and b is not null;

-- Table 3.2: the mean individual rate of aging, and whether it is constant
select population, sex, cause, estimates, b, b_lower_95, b_upper_95, p_value, status
from aging_constancy
where subgroup = 'all' and form = 'cohort_survival' and across = 'years';

-- Figures 4.2 and 4.7: smoothed death rates
select population, sex, cause, year, age, death_rate, lower_95, upper_95, status
from smoothed_rates
where subgroup = 'all';

-- Figure 4.3: observed and smoothed life expectancy
select population, sex, year, life_expectancy, smoothed.ex as smoothed, smoothed.status
from longevity
inner join smoothed_life_tables as smoothed using (population, sex, subgroup, year)
where subgroup = 'all' and smoothed.age = longevity.first_age;

-- Figures 4.4 and 4.8: aging rates of the smoothed surface
select population, sex, cause, year, age, empirical_lar, model_lar, status
from aging_rates('
    select smoothed_rates.*, smoothed_rates.death_rate * exposure as deaths, exposure
    from smoothed_rates
    inner join (
        select population, sex, year, age, sum(exposure) as exposure from fct_mortality group by all
    ) using (population, sex, year, age)
    where subgroup = ''all'' and cause = ''all'' and year % 10 = 0
');

-- Figure 4.5: life expectancy as a broken line
select population, sex, first_year, last_year, slope, break_year, break_lower_95, break_upper_95, status
from life_expectancy_segments
where subgroup = 'all';

-- Figure 4.6: fits from the start ages 50 to 65
select population, sex, cause, year, start_age, b, deceleration_age, lar_distance, status
from aging_start_ages
where subgroup = 'all';

-- Figures 4.9 and 4.12 to 4.14: empirical and model aging rates, by cause
select
    population, sex, cause, year, age, empirical_lar, model_lar,
    100 * (fitted_rate / nullif(death_rate, 0) - 1) as percent_error, status
from aging_rates
where subgroup = 'all' and age <= 95;

-- Figure 4.10: the model's and the empirical age of deceleration
select population, sex, year, deceleration_age, empirical_deceleration_age, status, reason
from aging_fits
where subgroup = 'all' and cause = 'all' and form = 'closed';

-- Figure 4.11: aging within each segment of life expectancy
select
    population, sex, first_year, last_year, life_expectancy_slope, mean_empirical_lar,
    mean_deceleration_age, mean_empirical_deceleration_age, status
from aging_by_segment
where subgroup = 'all' and cause = 'all';

-- Figures 5.2 and 5.3: the singular vectors of the compositional model
select population, sex, cause, parameter, age, year, estimate, status
from forecast_parameters
where subgroup = 'all' and model = 'coda';

-- Figure 5.4: a newborn's chance of dying from each cause, as forecast
select population, sex, cause, year, share_of_deaths, status
from forecast_cause_shares
where subgroup = 'all' and model = 'coda';

-- Figures 5.5 and 5.6: forecast life expectancy
select population, sex, year, life_expectancy, lower_95, upper_95, status
from forecast_life_expectancy
where subgroup = 'all' and model = 'coda' and age = 0;
