{{ config(materialized='ephemeral') }}

-- One row for each finding on exposures that are absent, zero or derived.

with facts as not materialized (
    select * from {{ ref('int_aligned_counts') }}
    where deaths is not null and has_counts
),

exposure_sources as (
    select * from {{ ref('int_exposure_sources') }}
    where choice = 1
),

unexposed as (
    select
        *,
        tabulation_id in (select tabulation_id from exposure_sources) as is_paired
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
            coalesce(
                min(exposure_gap_advice)
                filter (source in (select source from {{ ref('int_exposures') }})),
                min(exposure_advice),
                'Add exposures, or the population at mid-year or at both ends of the year.'
            )
        ) as message
    from unexposed
    inner join {{ ref('int_sources') }} using (source)
    group by population, is_paired
),

zero as (
    select
        if(min(age) < {{ threshold('last_age_of_life') }}, 'warning', 'info') as severity,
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

select * from absent
union all by name
select * from zero
union all by name
select * from derived
union all by name
select * from from_second_source
union all by name
select * from filled
