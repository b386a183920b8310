{% set listing = 'source, dataset, population, year' %}

with support as (
    select * from {{ ref('int_scheme_support') }}
),

listings as (
    select * from support
    where cause_scheme = 'source'
),

-- By cell, so that a shortfall at one age does not hide an excess at another. Rounding is allowed.
rests as (
    select
        {{ listing }},
        {{ exact_sum("if(item = '' and deaths > 0.5, deaths, 0)") }} as shortfall,
        {{ exact_sum('if(deaths < -0.5, -deaths, 0)') }} as excess
    from {{ ref('int_own_deaths') }}
    where is_rest
    group by all
),

short as (
    select
        if(max(shortfall / listed) > 0.01, 'warning', 'info') as severity,
        'causes_short_of_total' as check_name,
        population,
        format(
            'The causes fall short of all causes in {}, by {} and most in {} ({:.1f}%). '
            || 'The rest is kept in `other`.',
            {{ years_text() }}, {{ deaths_text(exact_sum('shortfall')) }},
            arg_max(year, (shortfall / listed, year)), 100 * max(shortfall / listed)
        ) as message
    from rests
    inner join listings using ({{ listing }})
    where shortfall > 0 and listed > 0
    group by population, source, shortfall > 0.01 * listed
),

excessive as (
    select
        if(max(excess / listed) > 0.001, 'warning', 'info') as severity,
        'causes_above_total' as check_name,
        population,
        format(
            'Causes exceed their group or all causes in {}, by {}. They are scaled down to fit.',
            {{ years_text() }}, {{ deaths_text(exact_sum('excess')) }}
        ) as message
    from rests
    inner join listings using ({{ listing }})
    where excess > 0 and listed > 0
    group by population, source
),

borrowing as (
    select * from {{ ref('int_pairings') }}
    where not is_same_dataset
),

borrowed as (
    select
        if(not is_partial and max(abs(listed / total - 1)) > 0.05, 'warning', 'info') as severity,
        'cause_shares' as check_name,
        population,
        if(
            is_partial,
            format(
                'The causes of {} in {} are only some of all deaths; the rest is kept in `other`.',
                source, {{ years_text() }}
            ),
            format(
                'In {}, the causes'' shares in {} are applied to the deaths from all causes, '
                || 'which differ from its own by up to {:.2f}% a year. '
                || 'deaths_unadjusted keeps its counts.',
                {{ years_text() }}, source, 100 * max(abs(listed / total - 1))
            )
        ) as message
    from listings
    semi join borrowing using ({{ listing }})
    where total > 0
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
            source, dataset, {{ years_text() }}
        ) as message
    from {{ ref('int_datasets') }}
    anti join {{ ref('int_pairings') }} using ({{ listing }}, sex, subgroup)
    where dataset != 'all' and displaced_by is not null
    group by population, source, dataset
),

options as (
    select
        *,
        list_filter(unplaced_items, lambda item: item != '') as coarse_items,
        list_sort(
            list(cause_scheme) filter (is_supported and cause_scheme != 'source') over year_list
        ) as alternatives,
        bool_or(is_built and cause_scheme = 'source') over year_list as has_source
    from support
    window year_list as (partition by {{ listing }})
),

unsupported as (
    select
        'warning' as severity,
        'scheme_not_supported' as check_name,
        population,
        format(
            'The scheme {} has no rows for {}: {}.{}{}',
            cause_scheme,
            {{ years_text() }},
            if(
                bool_and(is_partial or unplaced_items[1] = ''),
                'the causes listed leave too many deaths out',
                'it has no single cause for '
                || {{ items_text('list_sort(list_distinct(flatten(list(coarse_items))))', 4) }}
                || ' in ' || dataset
            ),
            coalesce(' The list supports cause_schemes: ' || min(alternatives)::varchar || '.', ''),
            if(bool_or(has_source), ' Its own causes are in the scheme source.', '')
        ) as message
    from options
    where is_asked and not is_supported and icd_revision is not null
    group by population, cause_scheme, dataset
),

unplaced as (
    select
        'info' as severity,
        'codes_too_coarse' as check_name,
        population,
        format(
            'In {}, {} have codes that span several causes of the scheme {}, '
            || 'and are kept in `other`.',
            {{ years_text() }}, {{ deaths_text(exact_sum('unplaced')) }}, cause_scheme
        ) as message
    from options
    where is_built and len(coarse_items) > 0
    group by population, cause_scheme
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

select * from short
union all by name
select * from excessive
union all by name
select * from borrowed
union all by name
select * from unused
union all by name
select * from unsupported
union all by name
select * from unplaced
union all by name
select * from redistributed
union all by name
select * from bridged
union all by name
select * from capped
union all by name
select * from idle_ratios
