-- One row for each finding on a list of causes that is too coarse for a scheme.

{% set list_year = 'source, tabulation, population, year' %}

with options as (
    select
        *,
        list_filter(unplaced_codes, lambda code: code != {{ all_causes() }}) as coarse_codes,
        list_sort(
            list(cause_scheme) filter (is_supported and cause_scheme != 'source') over one_year
        ) as alternatives,
        bool_or(is_built and cause_scheme = 'source') over one_year as has_source
    from {{ ref('int_scheme_support') }}
    window one_year as (partition by {{ list_year }})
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
                bool_and(is_partial or unplaced_codes[1] = {{ all_causes() }}),
                'the causes listed leave too many deaths out',
                'it has no single cause for '
                || {{ items_text('list_sort(list_distinct(flatten(list(coarse_codes))))', 4) }}
                || ' in ' || tabulation
            ),
            coalesce(' The list supports cause_schemes: ' || min(alternatives)::varchar || '.', ''),
            if(bool_or(has_source), ' Its own causes are in the scheme source.', '')
        ) as message
    from options
    where is_requested and not is_supported and icd_revision is not null
    group by population, cause_scheme, tabulation
),

unplaced as (
    select
        'info' as severity,
        'codes_too_coarse' as check_name,
        population,
        format(
            'In {}, {} have codes that span several causes of the scheme {}, '
            || 'and are kept in `other`.',
            {{ years_text() }}, {{ deaths_text(exact_sum('unplaced_deaths')) }}, cause_scheme
        ) as message
    from options
    where is_built and len(coarse_codes) > 0
    group by population, cause_scheme
)

select * from unsupported
union all by name
select * from unplaced
