{{ config(materialized='ephemeral') }}

-- One row for each finding on exposures that are derived, or taken from another file.

with exposure_sources as (
    select * from {{ ref('int_exposure_sources') }}
    where choice = 1
),

derived as (
    select
        'info' as severity,
        'exposure_source' as check_name,
        population,
        format(
            'Exposure in {} is {} ({}){}.',
            {{ years_text() }},
            case basis
                when 'exposure' then 'from another file'
                when 'mid_year' then 'the mid-year population'
                when 'stocks' then 'the mean of the populations at the start and end of the year'
                when 'rates' then 'the deaths over the death rates'
            end,
            source,
            if(max(part_count) > 1, ', summed over sexes or subgroups', '')
        ) as message
    from exposure_sources
    where basis in ('stocks', 'rates') or not is_same_source or part_count > 1
    group by population, source, basis
),

from_second_source as (
    select
        'info' as severity,
        'exposure_source' as check_name,
        population,
        format(
            'In {}, the ages from {} that have no population take theirs from another file ({}).',
            {{ years_text() }}, min(age), source
        ) as message
    from {{ ref('int_paired_exposures') }}
    where choice > 1
    group by population, source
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
    from {{ ref('int_exposures') }}
    semi join exposure_sources using (source, {{ series_year() }})
    where is_filled
    group by population
)

select * from derived
union all by name
select * from from_second_source
union all by name
select * from filled
