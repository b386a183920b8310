{% set claim = 'source, dataset, population, sex, subgroup, year' %}

with datasets as (
    select * from {{ ref('int_datasets') }}
),

repeats as (
    select
        if(bool_or(is_within_file and measure = 'deaths'), 'warning', 'info') as severity,
        'repeated_rows' as check_name,
        {{ place('repeats.file_id') }} as file,
        format(
            '{:,} values of {} are given again, with the same result, and count once.',
            count(*), string_agg(distinct measure, ' and ' order by measure)
        ) as message
    from {{ ref('int_repeated_counts') }} as repeats
    group by repeats.file_id
),

missing as (
    select
        'warning' as severity,
        'missing_deaths' as check_name,
        population,
        format(
            'Deaths are missing or suppressed in {:,} cells of {}. {}',
            count(*), {{ years_text() }},
            if(
                min(cause) = '',
                'These cells are not in the facts, and have no weight in fits.',
                'These causes count as zero there, so they and any sum of them are too low.'
            )
        ) as message
    from {{ ref('int_counts') }}
    where measure = 'deaths' and value is null and age is not null
    group by population, cause = ''
),

unlisted as (
    select
        'warning' as severity,
        'unlisted_ages' as check_name,
        population,
        format(
            '{:,} cells of {} have exposure but no row of deaths, and count as no deaths.',
            count(*), {{ years_text() }}
        ) as message
    from {{ ref('int_mortality') }}
    where
        is_unlisted and series_year in (
            select series_year from datasets
            where has_total
        )
    group by population
),

spread_sums as (
    select
        {{ claim }},
        unknown_was,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_spread_deaths') }}
    group by all
),

paired as (
    select {{ claim }} from {{ ref('int_pairings') }}
),

spread as (
    select
        if(sum(spread.deaths) > 0.01 * sum(datasets.deaths), 'warning', 'info') as severity,
        'unknown_' || unknown_was as check_name,
        population,
        format(
            '{} of unknown {} in {} ({}): spread as the known deaths of the same cause are.',
            {{ deaths_text('sum(spread.deaths)') }}, unknown_was, {{ years_text() }}, source
        ) as message
    from spread_sums as spread
    inner join datasets using ({{ claim }})
    where not is_ageless and (is_chosen or ({{ claim }}) in (select * from paired))
    group by population, source, unknown_was
),

ageless as (
    select
        'warning' as severity,
        'no_ages' as check_name,
        population,
        format(
            'Deaths in {} have no ages. The facts hold them as ages 0 and over; '
            || 'the analyses leave them out.',
            {{ years_text() }}
        ) as message
    from datasets
    where is_chosen and is_ageless
    group by population
),

-- The all-cause rows of a list of causes lose nothing by giving way to that list.
displaced as (
    select
        if(loser.subgroup != winner.subgroup and loser.source != winner.source, 'warning', 'info')
            as severity,
        'source_precedence' as check_name,
        loser.population,
        loser.year,
        concat_ws(' ', loser.source, if(loser.sex = 'total', 'for both sexes', null)) as lost,
        concat_ws(' ', winner.source, if(winner.subgroup != 'all', 'by subgroup', null)) as won
    from datasets as loser
    inner join datasets as winner on loser.displaced_by = winner.series_year
    where
        loser.is_all_causes
        and (loser.source, loser.sex, loser.subgroup)
        != (winner.source, winner.sex, winner.subgroup)
),

precedence as (
    select
        severity,
        check_name,
        population,
        format(
            'In {}, deaths from all causes are taken from {}, not from {}. The setting '
            || 'source_precedence changes the choice; another population name keeps both.',
            {{ years_text() }}, won, lost
        ) as message
    from displaced
    group by severity, check_name, population, won, lost
),

-- A list looks whole if it has a label for the remaining causes, or codes of most chapters.
whole_lists as (
    select
        source,
        dataset
    from {{ ref('int_item_causes') }}
    inner join {{ ref('int_cause_items') }} using (source, cause_list, item)
    where cause_scheme = 'source'
    group by all
    having
        count(distinct chapter) >= 10
        or bool_or(regexp_matches(item, '(?i)\b(other|remain|residual|rest\b)'))
),

summed as (
    select
        if(bool_and((source, dataset) in (select * from whole_lists)), 'info', 'warning')
            as severity,
        'causes_summed' as check_name,
        population,
        format(
            'There is no row for all causes in {}, so the causes are summed. If they overlap, or '
            || 'leave some deaths out, add the deaths from all causes.',
            {{ years_text() }}
        ) as message
    from datasets
    where is_chosen and not has_total
    group by population
),

one_cause as (
    select
        'warning' as severity,
        'one_cause_only' as check_name,
        population,
        format(
            'Deaths in {} ({}) are of one cause only, and are left out. '
            || 'Add the deaths from all causes.',
            {{ years_text() }}, source
        ) as message
    from datasets
    where not is_all_causes and displaced_by is null
    group by population, source
),

own_grids as (
    select
        series_year,
        population,
        year,
        count(distinct age) as given_ages
    from {{ ref('int_deaths') }} as given
    inner join datasets using ({{ claim }})
    where is_chosen and given.deaths is not null
    group by all
),

kept_grids as (
    select
        series_year,
        count(*) filter (not is_unlisted) as kept_ages
    from {{ ref('int_mortality') }}
    group by all
),

pooled as (
    select
        'info' as severity,
        'ages_pooled' as check_name,
        population,
        format(
            'Ages in {} are pooled from up to {} groups to as few as {}: the grid common to '
            || 'deaths, exposures, the other years (age_grid) and open_age.',
            {{ years_text() }}, max(given_ages), min(kept_ages)
        ) as message
    from own_grids
    inner join kept_grids using (series_year)
    where kept_ages < given_ages
    group by population
)

select * from repeats
union all by name
select * from missing
union all by name
select * from unlisted
union all by name
select * from spread
union all by name
select * from ageless
union all by name
select * from precedence
union all by name
select * from summed
union all by name
select * from one_cause
union all by name
select * from pooled
