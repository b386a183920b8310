select population, sex, subgroup, cause_scheme, cause, dim_model.label as model_name, horizon,
    weighted_avg(coverage_95, cells) as coverage_95,
    weighted_avg(coverage_80, cells) as coverage_80
from backtest_scores
join dim_model using (model)
where measure = 'log_rate' and age_band = 'all' and cells > 0
group by all
