with results as (
    select unnest(result.forecast_cause_shares, recursive := true)
    from {{ ref('int_forecasts') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model, year
