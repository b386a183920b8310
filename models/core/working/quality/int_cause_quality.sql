-- One row for each finding on causes that do not sum to all causes, or come from another source.

{% set list_year = 'source, tabulation, population, year' %}

with lists as (
    select * from {{ ref('int_scheme_support') }}
    where cause_scheme = 'source'
),

-- By cell, so that a shortfall at one age does not hide an excess at another. Rounding is allowed.
residuals as (
    select
        {{ list_year }},
        {{ exact_sum('if(code = ' ~ all_causes() ~ ', greatest(deaths, 0), 0)') }} as shortfall,
        {{ exact_sum('greatest(-deaths, 0)') }} as excess
    from {{ ref('int_disjoint_deaths') }}
    anti join {{ ref('int_nominal_years') }} using ({{ series_year() }})
    where is_residual and abs(deaths) > {{ threshold('rounded_deaths') }}
    group by all
),

short as (
    select
        if(shortfall > {{ threshold('warn_shortfall_share') }} * listed_deaths, 'warning', 'info')
            as severity,
        'causes_short_of_total' as check_name,
        population,
        format(
            'The causes fall short of all causes in {}, by {} and most in {} ({:.1f}%). '
            || 'The rest is kept in `other`.',
            {{ years_text() }}, {{ deaths_text(exact_sum('shortfall')) }},
            arg_max(year, (shortfall / listed_deaths, year)), 100 * max(shortfall / listed_deaths)
        ) as message
    from residuals
    inner join lists using ({{ list_year }})
    where shortfall > 0 and listed_deaths > 0
    group by population, source, severity
),

excessive as (
    select
        if(max(excess / listed_deaths) > {{ threshold('warn_excess_share') }}, 'warning', 'info')
            as severity,
        'causes_above_total' as check_name,
        population,
        format(
            'Causes exceed their group or all causes in {}, by {}. They are scaled down to fit.',
            {{ years_text() }}, {{ deaths_text(exact_sum('excess')) }}
        ) as message
    from residuals
    inner join lists using ({{ list_year }})
    where excess > 0 and listed_deaths > 0
    group by population, source
),

borrowing as (
    select * from {{ ref('int_cause_sources') }}
    where not is_same_tabulation
),

borrowed as (
    select
        if(
            not is_partial
            and max(abs(listed_deaths / all_deaths - 1))
            > {{ threshold('warn_source_difference') }},
            'warning', 'info'
        ) as severity,
        'cause_shares' as check_name,
        population,
        if(
            is_partial,
            format(
                'The causes of {} in {} are only some of all deaths; the rest is kept in `other`.',
                source, {{ years_text() }}
            ),
            format(
                'In {}, the causes in {} are scaled to add up to the deaths from all causes. '
                || 'That changes a year''s total by at most {:.2f}%; '
                || 'deaths_unadjusted has the counts as given.',
                {{ years_text() }}, source,
                greatest(100 * max(abs(listed_deaths / all_deaths - 1)), 0.01)
            )
        ) as message
    from lists
    semi join borrowing using ({{ list_year }})
    where all_deaths > 0
    group by population, source, is_partial
),

unused as (
    select
        'info' as severity,
        'causes_not_used' as check_name,
        population,
        format(
            'The causes of {} ({}) in {} are not used: another list comes first, or the '
            || 'deaths are split by sexes or subgroups that it lacks.',
            source, tabulation, {{ years_text() }}
        ) as message
    from {{ ref('int_tabulations') }}
    anti join {{ ref('int_cause_sources') }} using ({{ list_year }}, sex, subgroup)
    where tabulation != 'all' and displaced_by is not null
    group by population, source, tabulation
)

select * from short
union all by name
select * from excessive
union all by name
select * from borrowed
union all by name
select * from unused
