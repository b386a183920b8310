select population, sex, subgroup, cause_scheme, label as cause_name, model, year,
    100 * share_of_deaths as percent_of_deaths
from forecast_cause_shares
join dim_cause using (cause_scheme, cause)
where is_reliable and share_of_deaths is not null
