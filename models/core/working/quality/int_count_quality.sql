{{ config(materialized='ephemeral') }}

-- One row for each finding on counts that are repeated, missing or pooled over ages or sexes.

{% set tabulation_year = 'source, tabulation, ' ~ series_year() %}

with tabulations as (
    select * from {{ ref('int_tabulations') }}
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
                min(cause) = {{ all_causes() }},
                'These cells are not in the facts, and have no weight in fits.',
                'These causes count as zero there, so they and any sum of them are too low.'
            )
        ) as message
    from {{ ref('int_counts') }}
    where measure = 'deaths' and value is null and age is not null
    group by population, cause = {{ all_causes() }}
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
        is_unlisted and tabulation_id in (
            select tabulation_id from tabulations
            where has_total
        )
    group by population
),

pooled_sexes as (
    select
        'info' as severity,
        'sexes_pooled' as check_name,
        population,
        format(
            'The population of {} is of both sexes together, so the deaths of women and men are '
            || 'added. For results by sex, add a population by sex.',
            {{ years_text() }}
        ) as message
    from {{ ref('int_pooled_sexes') }}
    group by population
),

given_grids as (
    select
        tabulation_id,
        population,
        year,
        count(distinct age) as given_ages
    from {{ ref('int_deaths') }} as given
    inner join tabulations using ({{ tabulation_year }})
    where is_chosen and given.deaths is not null
    group by all
),

kept_grids as (
    select
        tabulation_id,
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
    from given_grids
    inner join kept_grids using (tabulation_id)
    where kept_ages < given_ages
    group by population
)

select * from repeats
union all by name
select * from missing
union all by name
select * from unlisted
union all by name
select * from pooled_sexes
union all by name
select * from pooled
