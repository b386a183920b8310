-- Figures 1 and 2: log death rates by cause, age and year.
select population, sex, cause, age, year, ln(deaths / exposure) as log_rate
from fct_cause_mortality
where subgroup = 'all' and deaths > 0 and exposure > 0
order by all;

-- Figures 3 and 4: Lee-Carter's a(x) and b(x) for all causes.
select population, sex, parameter, age, estimate, status
from forecast_parameters
where model = 'cause_linked' and subgroup = 'all' and cause = 'all' and parameter in ('ax', 'bx')
order by all;

-- Figure 5: the index K, as fitted and as forecast with its 95% interval.
select population, sex, year, kind, estimate, lower_95, upper_95, status
from forecast_indices
where model = 'cause_linked' and subgroup = 'all' and cause = 'all'
order by all;

-- Figures 6 and 7: observed against fitted log rates, by cause.
with observed as (
    select population, sex, subgroup, cause_scheme, cause, year, cause_age as age,
        sum(deaths) / sum(exposure) as death_rate
    from fct_cause_mortality
    group by all
)

select population, sex, cause, age, year, ln(death_rate) as observed, ln(fitted_rate) as fitted, status
from forecast_residuals
inner join observed using (population, sex, subgroup, cause_scheme, cause, year, age)
where model = 'cause_linked' and subgroup = 'all' and death_rate > 0
order by all;

-- Figures 8 and 9: each cause's delta by age, with its 95% interval.
select population, sex, cause, age, estimate, lower_95, upper_95, status
from forecast_parameters
where model = 'cause_linked' and subgroup = 'all' and parameter = 'delta'
order by all;

-- Figures 10 and 11: log rates by cause at 35, with the regression's band (light) and the band that
-- adds the error of K (dark).
select population, sex, cause, interval_kind as band, year,
    ln(estimate) as log_rate, ln(lower) as lower_95, ln(upper) as upper_95, status
from forecast_bounds
where model = 'cause_linked' and subgroup = 'all' and measure = 'unreconciled_rate' and age = 35
order by all;
