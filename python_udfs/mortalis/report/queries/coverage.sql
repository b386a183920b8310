select population, sex, subgroup, cause_scheme, cause, dim_model.label as model_name, horizon,
    avg(coverage_95) as coverage_95, avg(coverage_80) as coverage_80
from backtest_scores
join dim_model using (model)
where measure = 'log_rate'
group by all
