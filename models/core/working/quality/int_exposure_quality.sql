{{ config(materialized='ephemeral') }}

-- One row for each finding on exposures that are absent or zero.

with facts as not materialized (
    select * from {{ ref('int_aligned_counts') }}
    where deaths is not null and has_counts
),

unexposed as (
    select
        *,
        tabulation_id in (select tabulation_id from {{ ref('int_exposure_sources') }}) as is_paired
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
    where
        exposure = 0 and deaths > 0
        and population not in (
            select population from {{ ref('int_input_faults') }}
            where check_name = 'deaths_without_exposure'
        )
    group by population
)

select * from absent
union all by name
select * from zero
