select population, sex, subgroup, cause_scheme, cause, label as model_name, horizon,
    100 * sum(coverage_95 * cells) / sum(cells) as percent_held
from backtest_scores
join dim_model using (model)
where measure = 'log_rate' and age_band = 'all' and cells > 0 and is_reliable
group by all
