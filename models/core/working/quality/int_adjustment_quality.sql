{{ config(materialized='ephemeral') }}

-- One row for each finding on ill-defined deaths, and on deaths that a ratio moves between causes.

with ill_defined as (
    select
        'warning' as severity,
        'ill_defined_causes' as check_name,
        population,
        format(
            'In {}, up to {:.0f}% of the deaths have an ill-defined cause, so results by cause are '
            || 'marked as doubtful. See ill_defined_shares.',
            {{ years_text() }}, 100 * max(ill_defined_share)
        ) as message
    from {{ ref('int_cause_doubts') }}
    group by population
),

redistributed as (
    select
        'info' as severity,
        'ill_defined_redistributed' as check_name,
        population,
        format(
            '{} of ill-defined cause in {} are spread over the other causes of their age '
            || 'group, where there are any.',
            {{ deaths_text(exact_sum('ill_defined_deaths')) }}, {{ years_text() }}
        ) as message
    from {{ ref('ill_defined_shares') }}
    where {{ setting('redistribute_ill_defined') }} and ill_defined_deaths > 0
    group by population
),

bridged as (
    select
        'info' as severity,
        'comparability_ratio' as check_name,
        population,
        format(
            'Deaths from {} (scheme {}) in {} are multiplied by {:.3f}{}, after {}; '
            || '`other` takes the difference.',
            cause, cause_scheme, {{ years_text() }}, min(ratio),
            if(max(ratio) > min(ratio), format(' to {:.3f}', max(ratio)), ''), min(study)
        ) as message
    from {{ ref('int_ratios') }}
    group by population, cause_scheme, cause
),

capped as (
    select
        'warning' as severity,
        'comparability_ratio' as check_name,
        population,
        format(
            'In {:,} cells of the scheme {}, `other` has too few deaths to absorb the ratios, '
            || 'so the causes are scaled down to fit.',
            count(*), cause_scheme
        ) as message
    from {{ ref('int_cause_mortality') }}
    where is_capped and cause = 'other'
    group by population, cause_scheme
),

idle_ratios as (
    select distinct
        'warning' as severity,
        'comparability_ratio' as check_name,
        population,
        format(
            'The ratio for {} (scheme {}) in {} matches no deaths that a ratio can change.',
            cause, cause_scheme, {{ setting('comparability_ratios') }}
        ) as message
    from {{ ref('stg_comparability_ratios') }} as given
    anti join {{ ref('int_ratios') }} as used
        on
            given.cause_scheme = used.cause_scheme and given.cause = used.cause
            and coalesce(given.population, used.population) = used.population
)

select * from ill_defined
union all by name
select * from redistributed
union all by name
select * from bridged
union all by name
select * from capped
union all by name
select * from idle_ratios
