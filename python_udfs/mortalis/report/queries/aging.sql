select population, sex, subgroup, cause_scheme, cause, year, age,
    100 * empirical_lar as observed_percent,
    100 * if(fit_status = 'ok', model_lar, null) as fitted_percent
from aging_rates
where age <= 100 and coalesce(observed_percent, fitted_percent) is not null
window series as (partition by population, sex, subgroup, cause_scheme, cause)
qualify year in (max(year) over series, greatest(min(year) over series, max(year) over series - 50))
