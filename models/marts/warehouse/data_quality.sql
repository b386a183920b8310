{# The result tables whose rows carry a status, what a row is called, and how much a doubt matters. #}
{% set results = [
    ('longevity', 'life tables', 'warning'),
    ('life_expectancy_segments', 'trend segments', 'info'),
    ('aging_fits', 'aging fits', 'info'),
    ('smoothing_fits', 'smoothed surfaces', 'info'),
    ('forecast_fits', 'forecasts', 'warning'),
] %}

with statuses as (
    {% for table, noun, severity in results %}
        select
            '{{ table }}' as table_name,
            '{{ noun }}' as noun,
            '{{ severity }}' as severity,
            population,
            sex,
            subgroup,
            status,
            reason,
            count(*) over (partition by population, sex, subgroup) as rows_of_series
        from {{ ref(table) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

doubts as (
    select
        if(status in ('held', 'unsmoothed', 'partial'), 'info', severity) as severity,
        table_name || '_' || status as check_name,
        population,
        sex,
        subgroup,
        format(
            '{} of {} {} have the status {} in {}. {}',
            count(*), any_value(rows_of_series), noun, status, table_name,
            if(count(distinct reason) > 1, 'For example: ', '') || coalesce(min(reason), '')
        ) as message
    from statuses
    where status != 'ok'
    group by table_name, noun, statuses.severity, population, sex, subgroup, status
),

findings as (
    select * from {{ ref('int_input_quality') }}
    union all by name
    select * from doubts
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
