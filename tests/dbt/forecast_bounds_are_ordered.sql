{% set estimates = {
    'forecast_rates': 'death_rate',
    'forecast_life_expectancy': 'life_expectancy',
    'forecast_cohorts': 'cohort_life_expectancy',
} %}
{% for name, estimate in estimates.items() %}
    select
        '{{ name }}' as table_name,
        concat_ws(', ', population, sex, subgroup, model, year, age) as place
    from {{ ref(name) }}
    where (
        lower_80 between lower_95 and {{ estimate }}
        and upper_80 between {{ estimate }} and upper_95
        and lower_95 >= 0
    ) is not true
    {{ 'union all' if not loop.last }}
{% endfor %}
