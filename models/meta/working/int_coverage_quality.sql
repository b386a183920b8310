{{ config(materialized='ephemeral') }}

-- One row for each finding on years that have rates or exposures, but no count of deaths.

with converted as (
    select distinct source, {{ series_year() }} from {{ ref('int_listed_deaths') }}
    where is_from_rate
),

rates as (
    select
        source, {{ series_year() }},
        (source, {{ series_year() }}) in (select * from converted) as is_converted
    from {{ ref('int_counts') }}
    where value is not null and measure in ('deaths', 'death_rate')
    group by source, {{ series_year() }}
    having bool_and(measure = 'death_rate')
),

from_rates as (
    select
        if(is_converted, 'info', 'warning') as severity,
        'deaths_from_rates' as check_name,
        population,
        format(
            if(
                is_converted,
                'Deaths in {} ({}) are the rates times the exposures.',
                'The rates of {} ({}) are left out. Add deaths, or exposures for the same ages.'
            ),
            {{ years_text() }}, source
        ) as message
    from rates
    group by population, source, is_converted
),

exposed_years as (
    select distinct
        population,
        year
    from {{ ref('int_exposures') }}
    where exposure > 0
),

periods as (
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
    inner join periods using (population)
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
    anti join periods using (population)
    having count(*) > 0
)

select * from from_rates
union all by name
select * from unused
union all by name
select * from unmatched
