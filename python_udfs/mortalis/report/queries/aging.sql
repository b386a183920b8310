select population, sex, subgroup, cause_scheme, cause, year, age,
    100 * empirical_lar as smoothed_percent, 100 * model_lar as fitted_percent
from aging_rates
where age <= 100 and is_reliable and model_lar is not null
window series as (partition by population, sex, subgroup, cause_scheme, cause)
qualify form = first(form order by form) over series
    and (year in (min(year) over series, max(year) over series) or year % 5 = 0)
