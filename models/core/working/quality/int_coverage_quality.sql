{{ config(materialized='ephemeral') }}

-- One row for each finding on years with no yearly count of deaths: rates, exposures or a period.

with rate_years as (
    select
        source,
        {{ series_year() }}
    from {{ ref('int_counts') }}
    where value is not null and measure in ('deaths', 'death_rate')
    group by all
    having bool_and(measure = 'death_rate')
),

from_rates as (
    select
        if(has_counts is null, 'warning', 'info') as severity,
        if(not has_counts, 'rates_only', 'deaths_from_rates') as check_name,
        population,
        format(
            case has_counts
                when true then 'Deaths in {} ({}) are the rates times the exposures.'
                when false
                    then
                        'The rates of {} ({}) have no counts, so their results have no sampling '
                        || 'intervals, and sexes or subgroups are not summed. For those, add the '
                        || 'deaths, or the exposures for the same ages.'
                else
                    'The rates of {} ({}) are left out. Add deaths, or exposures for the same ages.'
            end,
            {{ years_text() }}, source
        ) as message
    from rate_years
    left join {{ ref('int_tabulations') }} using (source, {{ series_year() }})
    where is_chosen is not false
    group by population, source, has_counts
),

pooled_years as (
    select
        'info' as severity,
        'pooled_period' as check_name,
        population,
        format(
            'The rows of {} each hold the deaths and exposure of {} years, under the middle one.',
            {{ years_text() }}, period_years
        ) as message
    from {{ ref('int_tabulations') }}
    where is_chosen and period_years > 1
    group by population, period_years
),

exposed_years as (
    select distinct
        population,
        year
    from {{ ref('int_exposures') }}
    anti join {{ ref('int_exposure_sources') }} using (population, year)
    where exposure > 0
),

spans as (
    select
        population,
        min(year) as first_year,
        max(year) as last_year
    from {{ ref('int_tabulations') }}
    group by all
),

-- Population files cover far more than the deaths do, so only years among the deaths' are named.
unused as (
    select
        'info' as severity,
        'no_deaths' as check_name,
        population,
        format('There is exposure but there are no deaths for {}.', {{ years_text() }}) as message
    from exposed_years
    anti join {{ ref('int_tabulations') }} using (population, year)
    inner join spans using (population)
    where year between first_year and last_year
    group by population
),

unmatched as (
    select
        'info' as severity,
        'no_deaths' as check_name,
        format(
            'There is exposure but there are no deaths for {}.',
            {{ items_text('list(distinct population order by population)') }}
        ) as message
    from exposed_years
    anti join spans using (population)
    having count(*) > 0
)

select * from from_rates
union all by name
select * from pooled_years
union all by name
select * from unused
union all by name
select * from unmatched
