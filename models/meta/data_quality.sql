{# The tables whose rows carry a status, what a row is called, and how much a doubt matters. #}
{% set results = [
    ('longevity', 'life tables', 'warning'),
    ('life_expectancy_segments', 'trend segments', 'info'),
    ('aging_fits', 'aging fits', 'info'),
    ('smoothing_fits', 'smoothed surfaces', 'info'),
    ('forecast_fits', 'forecasts', 'warning'),
    ('backtest_leaderboard', 'backtests', 'info'),
    ('subgroup_backtests', 'backtests of subgroups', 'info'),
    ('excess_deaths', 'estimates of excess deaths', 'info'),
] %}

with statuses as (
    {% for table, noun, severity in results %}
        select
            '{{ table }}' as table_name,
            '{{ noun }}' as noun,
            '{{ severity }}' as severity,
            population,
            {{ 'sex, subgroup' if severity == 'warning' else 'null as sex, null as subgroup' }},
            status,
            reason
        from {{ ref(table) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- A warning is given for each series, and a lesser doubt once for a population.
counted as (
    select
        *,
        count(*) over (partition by table_name, population, sex, subgroup) as rows_of_series
    from statuses
),

doubts as (
    select
        case
            when status in ('held', 'unsmoothed', 'partial') then 'info'
            when subgroup = 'affluence_unknown' then 'info'
            else severity
        end as severity,
        table_name || '_' || status as check_name,
        population,
        sex,
        subgroup,
        format(
            '{} of {} {} have the status {} in {}. {}',
            count(*), any_value(rows_of_series), noun, status, table_name,
            if(count(distinct reason) > 1, 'For example: ', '') || coalesce(min(reason), '')
        ) as message
    from counted
    where status != 'ok'
    group by table_name, noun, counted.severity, population, sex, subgroup, status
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
