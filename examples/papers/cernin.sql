-- Figures 2.3 and 2.4: each cause's share of deaths, by year.
select population, sex, year, cause,
    sum(deaths) / sum(sum(deaths)) over (partition by population, sex, year) as share
from fct_cause_mortality
where subgroup = 'all'
group by population, sex, year, cause
order by all;

-- Figures 4.1, 6.3 and 6.4: fitted rates by cause, age and year.
select model, population, sex, cause, age, year, fitted_rate, residual, status
from forecast_residuals
where subgroup = 'all'
order by all;

-- Table 4.3: the information criteria. A joint fit repeats them for each of its series.
select distinct model, sex, log_likelihood, parameters, aic, bic, status
from forecast_fits
where subgroup = 'all' and sex != 'total' and cause != 'all' and parameters is not null
order by all;

-- Tables 4.4, 4.5, 6.1 and 6.2: estimates and standard errors, by multinomial_uncertainty.
select model, population, sex, cause, parameter, age, year,
    estimate, std_error, lower_95, upper_95, status
from forecast_parameters
where subgroup = 'all'
order by all;

-- Chapter 5's tests: Dickey-Fuller after 0, 1 and 2 differences, for each index.
select distinct model, population, sex, cause, index_name, d, adf_lags, adf_statistic, adf_p_value
from index_models
where subgroup = 'all'
order by all;

-- Chapter 5's ARIMA candidates, and the one chosen, as in table 5.8.
select model, population, sex, cause, index_name, d, p, q, aic, bic, ljung_box_p_value, is_chosen
from index_models
where subgroup = 'all'
order by all;

-- Chapter 5's autocorrelations of each index's yearly changes, at lags 1 to 10.
with changes as (
    select model, population, sex, cause, index_name, year,
        estimate - lag(estimate) over (
            partition by model, population, sex, cause, index_name order by year
        ) as change
    from forecast_indices
    where subgroup = 'all' and kind = 'fitted'
)

select model, population, sex, cause, index_name, later.year - earlier.year as lag,
    corr(later.change, earlier.change) as autocorrelation
from changes as later
inner join changes as earlier using (model, population, sex, cause, index_name)
where later.year - earlier.year between 1 and 10
group by all
order by all;

-- Tables 6.3 and 6.4: the mean squared error of the fitted rates, by cause and for the survivors.
with observed as (
    select population, sex, subgroup, cause, year, cause_age as age,
        sum(deaths) / sum(exposure) as death_rate
    from fct_cause_mortality
    group by all
),

errors as (
    select model, population, sex, age, year, coalesce(cause, 'survivors') as outcome,
        sum(fitted_rate - death_rate) as error
    from forecast_residuals
    inner join observed using (population, sex, subgroup, cause, year, age)
    where subgroup = 'all'
    group by model, population, sex, age, year, rollup (cause)
)

select model, population, sex, outcome, avg(error ^ 2) as mean_squared_error
from errors
group by all
order by all;

-- Figures 7.1, 7.4 and 7.7 to 7.9: each index, as fitted and as forecast.
select model, population, sex, cause, index_name, year, kind, estimate,
    lower_80, upper_80, lower_95, upper_95, status
from forecast_indices
where subgroup = 'all'
order by all;

-- Figures 7.2 to 7.11: the chance of dying of each cause at 55 to 59 and 80 to 84.
select model, population, sex, cause, age, year, death_probability,
    lower_95 * death_probability / death_rate as lower_95,
    upper_95 * death_probability / death_rate as upper_95, status
from forecast_rates
where subgroup = 'all' and cause != 'all' and age in (55, 80)
order by all;

-- The same figures' 50% and 90% bands, as rates.
select model, population, sex, cause, age, year, level, estimate, lower, upper, status
from forecast_bounds
where subgroup = 'all' and cause != 'all' and age in (55, 80)
order by all;

-- Tables 7.1 and 7.2: how often the 50%, 80%, 90% and 95% intervals held, by cause.
select model, population, sex, cause, level, sum(coverage * cells) / sum(cells) as coverage
from backtest_coverage
where subgroup = 'all' and cause != 'all' and is_reliable
group by all
order by all;
