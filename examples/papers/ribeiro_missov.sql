-- Figure 1: life expectancy at birth, and the record
select population, sex, year, life_expectancy, best_practice, leader, status
from best_practice_life_expectancy
where subgroup = 'all' and year >= 1950;

-- Figures 2, 3 and 6: the empirical and the model's population rate of aging, by decade
select population, sex, year, age, empirical_lar, model_lar, status
from aging_rates
where subgroup = 'all' and cause = 'all' and year % 10 = 0 and age <= 100;

-- Figure 4: life expectancy as a broken line
select population, sex, first_year, last_year, slope, break_year, break_lower_95, break_upper_95, status
from life_expectancy_segments
where subgroup = 'all';

-- Figure 5: the model's rate of aging within each segment
select
    population, sex, segment, first_year, last_year, age, rates.status,
    count(*) as years, avg(model_lar) as model_lar
from life_expectancy_segments
inner join aging_rates as rates using (population, sex, subgroup)
where subgroup = 'all' and cause = 'all' and year between first_year and last_year
group by all
order by all;

-- Figure 5: the age of deceleration within each segment
select population, sex, first_year, last_year, life_expectancy_slope, mean_deceleration_age, status
from aging_by_segment
where subgroup = 'all' and cause = 'all';

-- Figures 7 and 8: rates of aging by cause, in the latest year
select population, sex, cause, year, age, empirical_lar, model_lar, status
from aging_rates
where subgroup = 'all' and cause_scheme = 'eight'
qualify year = max(year) over (partition by population, sex);

-- The heterogeneity hypothesis: later deceleration as mortality falls, and weaker for rarer causes
select population, sex, cause, prediction, slope, lower_95, upper_95, verdict, status
from aging_heterogeneity
where subgroup = 'all';
