{% set member = 'source, population, sex, subgroup, year' %}

with facts as not materialized (
    select * from {{ ref('int_mortality') }}
),

pairings as (
    select * from {{ ref('int_pairings') }}
    where layer = 'exposure'
),

unexposed as (
    select
        *,
        series_year in (select series_year from pairings) as is_paired
    from facts
    where exposure is null
),

absent as (
    select
        'warning' as severity,
        'no_exposure' as check_name,
        population,
        format(
            'There is no population or exposure for {}{}: {} are in the facts with no rate, '
            || 'and in no life table, fit or forecast. {}',
            {{ years_text() }},
            if(is_paired, format(' at some ages from {} to {}', min(age), max(age)), ''),
            {{ deaths_text(exact_sum('deaths')) }},
            case
                when not bool_or(source in ('who', 'hcd'))
                    then 'Add exposures, or the population at mid-year or at both ends of the year.'
                when 'who' in (select source from {{ ref('int_denominators') }})
                    then 'WHO''s population file lacks them: add HMD''s exposures, or your own.'
                else 'Add WHO''s population file (mort_pop.zip), HMD''s exposures, or your own.'
            end
        ) as message
    from unexposed
    group by population, is_paired
),

zero as (
    select
        if(min(age) < 100, 'warning', 'info') as severity,
        'zero_exposure' as check_name,
        population,
        format(
            '{:,} cells from age {} hold {} but an exposure of zero, and so have no rate.',
            count(*), min(age), {{ deaths_text(exact_sum('deaths')) }}
        ) as message
    from facts
    where exposure = 0 and deaths > 0
    group by population
),

derived as (
    select
        'info' as severity,
        'exposure_source' as check_name,
        population,
        format(
            'Exposure in {} is {} ({}){}.',
            {{ years_text() }},
            case dataset
                when 'exposure' then 'from another file'
                when 'mid_year' then 'the mid-year population'
                when 'stocks' then 'the mean of the populations at the start and end of the year'
                when 'rates' then 'the deaths over the death rates'
            end,
            source,
            if(max(member_count) > 1, ', summed over sexes or subgroups', '')
        ) as message
    from pairings
    where dataset in ('stocks', 'rates') or not is_same_source or member_count > 1
    group by population, source, dataset
),

filled as (
    select
        'info' as severity,
        'exposure_filled' as check_name,
        population,
        format(
            'In {:,} cells a rate of zero hides the exposure. It is taken from the population '
            || 'if there is one, else from the neighbouring ages; the rate stays zero.',
            count(*)
        ) as message
    from {{ ref('int_denominators') }}
    semi join pairings using ({{ member }})
    where is_filled
    group by population
),

converted as (
    select distinct {{ member }} from {{ ref('int_item_deaths') }}
    where is_from_rate
),

rates as (
    select
        {{ member }},
        ({{ member }}) in (select * from converted) as is_converted
    from {{ ref('int_counts') }}
    where value is not null and measure in ('deaths', 'death_rate')
    group by {{ member }}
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
    from {{ ref('int_denominators') }}
    where exposure > 0
),

periods as (
    select
        population,
        min(year) as first_year,
        max(year) as last_year
    from {{ ref('int_datasets') }}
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
    anti join {{ ref('int_datasets') }} using (population, year)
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

select * from absent
union all by name
select * from zero
union all by name
select * from derived
union all by name
select * from filled
union all by name
select * from from_rates
union all by name
select * from unused
union all by name
select * from unmatched
