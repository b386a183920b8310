with results as (
    select unnest(result.multinomial_diagnostics, recursive := true)
    from {{ ref('int_forecasts') }}
)

select *
from results
order by population, sex, subgroup, cause_scheme, cause, model
