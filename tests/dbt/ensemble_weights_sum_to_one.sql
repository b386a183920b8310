with totals as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        sum(weight) as total,
        min(weight) as least_weight
    from {{ ref('ensemble_weights') }}
    group by population, sex, subgroup, cause_scheme, cause, year
)

select *
from {{ ref('forecast_fits') }}
left join totals using (population, sex, subgroup, cause_scheme, cause)
where
    model = 'ensemble' and status = 'ok'
    and (abs(total - 1) < 1e-9 and least_weight >= 0) is not true
