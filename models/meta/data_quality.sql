-- One row for each finding: what was doubtful in the input, and which results are not ok.

{# Every table with a status, and what its rows are called. A test keeps this list whole. #}
{% set results = {
    'cause_breaks': 'changes of ICD revision',
    'longevity': 'life tables',
    'life_tables': 'rows of life tables',
    'cohort_life_tables': 'rows of cohort life tables',
    'cause_deleted_life_expectancy': 'gains from deleting a cause',
    'multiple_decrement_tables': 'rows of life tables by cause',
    'life_expectancy_decomposition': 'parts of gaps in life expectancy',
    'standardised_rates': 'standardised rates',
    'years_of_life_lost': 'counts of years of life lost',
    'best_practice_life_expectancy': 'ranks',
    'frozen_life_expectancy': 'life expectancies with frozen rates',
    'life_expectancy_segments': 'segments of trends',
    'subgroup_profiles': 'life expectancies of subgroups',
    'subgroup_improvement': 'gains of subgroups',
    'subgroup_cause_rates': 'death rates of subgroups',
    'inequality_indices': 'gradients',
    'inequality_trends': 'trends in inequality',
    'aging_fits': 'aging fits',
    'aging_laws': 'fits of simpler laws',
    'aging_start_ages': 'aging fits from other ages',
    'aging_rates': 'rates of aging',
    'aging_by_segment': 'rates of aging by period',
    'aging_constancy': 'tests of a constant rate of aging',
    'aging_heterogeneity': 'tests of heterogeneity',
    'smoothing_fits': 'smoothed surfaces',
    'smoothed_rates': 'smoothed rates',
    'smoothed_life_tables': 'rows of smoothed life tables',
    'small_area_longevity': 'life expectancies of small areas',
    'actual_vs_expected': 'ratios of actual to expected deaths',
    'actual_vs_expected_by_amount': 'ratios of actual to expected amounts',
    'forecast_fits': 'forecasts',
    'forecast_rates': 'forecast rates',
    'forecast_life_expectancy': 'forecast life expectancies',
    'forecast_bounds': 'bounds of forecasts',
    'forecast_cause_shares': 'forecast shares of causes',
    'forecast_cohorts': 'forecasts for cohorts',
    'forecast_crossings': 'crossings of forecasts',
    'forecast_indices': 'forecast indices',
    'forecast_parameters': 'parameters of forecasts',
    'forecast_paths': 'points on simulated paths',
    'forecast_residuals': 'residuals of forecasts',
    'index_models': 'models of indices',
    'life_expectancy_timeline': 'points of the timeline',
    'scenario_effects': 'effects of scenarios',
    'multinomial_diagnostics': 'checks of multinomial fits',
    'backtest_leaderboard': 'backtests',
    'backtest_scores': 'scores of backtests',
    'backtest_coverage': 'checks of intervals',
    'subgroup_backtests': 'backtests of subgroups',
    'excess_deaths': 'estimates of excess deaths',
    'shock_years': 'years of shocks',
} %}
{# Most doubts start in these, so they warn for each series. The others inform by population. #}
{% set warning_tables = ['longevity', 'forecast_fits'] %}

with statuses as (
    {% for table, noun in results.items() %}
        select
            '{{ table }}' as table_name,
            '{{ noun }}' as noun,
            {{ 'from_population as' if table == 'life_expectancy_decomposition' }} population,
            {{ 'sex, subgroup' if table in warning_tables else 'null as sex, null as subgroup' }},
            status,
            count(*) as found,
            min(reason) as first_reason,
            max(reason) as last_reason
        from {{ ref(table) }}
        group by all
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

doubts as (
    select
        case
            when table_name not in {{ warning_tables }} then 'info'
            when subgroup = 'affluence_unknown' then 'info'
            when status != 'coarse' and {{ is_reliable() }} then 'info'
            else 'warning'
        end as severity,
        table_name || '_' || status as check_name,
        population,
        sex,
        subgroup,
        format(
            '{:t,} of {:t,} {} {} (status {} in {}). {}',
            found,
            (sum(found) over (partition by table_name, population, sex, subgroup))::bigint,
            noun,
            if({{ is_reliable() }}, 'can be used, with a limit', 'are doubtful or missing'),
            status,
            table_name,
            if(first_reason != last_reason, 'For example: ', '') || coalesce(last_reason, '')
        ) as message
    from statuses
    qualify status != 'ok'
),

shocks as (
    select
        'info' as severity,
        'shock_years' as check_name,
        population,
        'Treated as passing shocks, which move no trend of the ensemble: '
        || string_agg(year, ', ' order by year) || '. The setting shock_years overrides this.'
            as message
    from {{ ref('shock_years') }}
    group by population
),

breaks as (
    select
        'info' as severity,
        'cause_breaks' as check_name,
        population,
        'Some causes jump where the ICD revision changes, in '
        || string_agg(distinct year, ', ' order by year) || '. See cause_breaks.' as message
    from {{ ref('cause_breaks') }}
    where is_break
    group by population
),

findings as (
    select * from {{ ref('int_input_quality') }}
    union all by name
    select * from doubts
    union all by name
    select * from shocks
    union all by name
    select * from breaks
)

select
    severity,
    check_name,
    file,
    population,
    sex,
    subgroup,
    message
from findings
order by severity desc, check_name asc, file asc, population asc, sex asc, subgroup asc, message asc
