{{ config(materialized='ephemeral') }}

-- One row for each finding on deaths of unknown age or sex.

{% set tabulation_year = 'source, tabulation, ' ~ series_year() %}

with tabulations as (
    select * from {{ ref('int_tabulations') }}
),

spread_sums as (
    select
        {{ tabulation_year }},
        unknown_was,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_spread_deaths') }}
    group by all
),

lending_causes as (
    select {{ tabulation_year }} from {{ ref('int_cause_sources') }}
),

spread as (
    select
        if(
            sum(spread.deaths) > {{ threshold('warn_unknown_share') }} * sum(tabulations.deaths),
            'warning', 'info'
        ) as severity,
        'unknown_' || unknown_was as check_name,
        population,
        format(
            '{} of unknown {} in {} ({}): spread as the known deaths of the same cause are.',
            {{ deaths_text(exact_sum('spread.deaths')) }},
            unknown_was, {{ years_text() }}, source
        ) as message
    from spread_sums as spread
    inner join tabulations using ({{ tabulation_year }})
    where
        not is_ageless and (is_chosen or ({{ tabulation_year }}) in (select * from lending_causes))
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
    from tabulations
    where is_chosen and is_ageless
    group by population
)

select * from spread
union all by name
select * from ageless
