-- Tables 1 and 2: each group's size, means and shares. The money columns need a register.
with sizes as (
    select
        population,
        sex,
        subgroup,
        sum(exposure) as exposure
    from subgroup_profiles
    group by all
)

select *
from sizes
left join affluence_profiles using (population, sex, subgroup)
where sex != 'total'
order by all;

-- Figures 1 and 2: life expectancy at the first age, of everyone and of each group.
select population, sex, subgroup, year, first_age, life_expectancy, status
from longevity
where sex != 'total'
order by all;

-- Figures 15 and 16: life expectancy at 70 and at 90.
select population, sex, subgroup, age, year, ex as life_expectancy, status
from life_tables
where sex != 'total' and subgroup != 'all' and age in (70, 90)
order by all;

-- Figures 3, 4 and 17: Lee-Carter's alpha (ax), beta (bx) and kappa (kt) for each group.
select population, sex, subgroup, parameter, age, year, estimate, status
from forecast_parameters
where model = 'lee_miller' and cause = 'all' and subgroup != 'all' and parameter in ('ax', 'bx', 'kt')
order by all;

-- Figures 5 and 18: Li-Lee's common factor, and each group's own.
select population, sex, subgroup, parameter, age, year, estimate, status
from forecast_parameters
where
    model = 'li_lee' and cause = 'all' and subgroup != 'all'
    and parameter in ('common_bx', 'common_kt', 'bx', 'kt')
order by all;

-- Figure 6: R-squared of Lee-Carter, Li-Lee and the common factor alone.
select population, sex, subgroup, model, explained_variance as r_squared, status
from forecast_fits
where cause = 'all' and sex != 'total' and subgroup != 'all'
order by all;

-- Figures 7 and 19: the average yearly change in life expectancy, by period and age.
select population, sex, subgroup, first_year, last_year, age, yearly_gain, status
from subgroup_improvement
where sex != 'total'
order by all;

-- Figures 8 to 12 and 20 to 24: death rates by cause, group, age band and period.
select population, sex, cause, first_age, last_age, first_year, last_year, subgroup, death_rate, status
from subgroup_cause_rates
where sex != 'total' and cause != 'all'
order by all;

-- Table 3: mean squared errors of life expectancy over the last eight years. `all` is their row Tot.
select
    population,
    sex,
    subgroup,
    max(mean_squared_error) filter (approach = 'own') as lee_carter,
    max(mean_squared_error) filter (approach = 'li_lee') as li_lee,
    max(mean_squared_error) filter (approach = 'whole_population') as total,
    bool_and(is_reliable) as is_reliable
from subgroup_backtests
where sex != 'total'
group by all
order by all;

-- Figures 13 and 14: life expectancy at the first age 35 years ahead, by Lee-Carter and by Li-Lee.
select population, model, sex, subgroup, year, life_expectancy, status
from forecast_life_expectancy
where model in ('lee_miller', 'li_lee') and sex != 'total' and subgroup != 'all'
qualify age = min(age) over (partition by population)
order by all;

-- Section 5.1: how often each model makes one group overtake another.
select fits.population, fits.model, count(crossings.year) as crossings
from (select distinct population, model from forecast_fits) as fits
left join forecast_crossings as crossings
    on fits.population = crossings.population and fits.model = crossings.model
    and crossings.subgroup != crossings.overtaken_subgroup
group by all
order by all;
