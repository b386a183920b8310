{{ config(materialized='ephemeral') }}

-- One row for each finding on which source, or which sum of causes, gives the deaths.

with tabulations as (
    select * from {{ ref('int_tabulations') }}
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
    from tabulations as loser
    inner join tabulations as winner on loser.displaced_by = winner.tabulation_id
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

summed as (
    select
        if(bool_and(looks_whole), 'info', 'warning') as severity,
        'causes_summed' as check_name,
        population,
        format(
            'There is no row for all causes in {}, so the causes are summed. If they overlap, or '
            || 'leave some deaths out, add the deaths from all causes.',
            {{ years_text() }}
        ) as message
    from tabulations
    where is_chosen and is_all_causes and not has_total
    group by population
),

one_cause as (
    select
        'warning' as severity,
        'one_cause_only' as check_name,
        population,
        format(
            'Deaths in {} ({}) are of one cause only, or of too few to be all. They are in '
            || 'fct_cause_mortality, under the scheme source. For life tables and forecasts, add '
            || 'the deaths from all causes.',
            {{ years_text() }}, source
        ) as message
    from tabulations
    where is_chosen and not is_all_causes
    group by population, source
)

select * from precedence
union all by name
select * from summed
union all by name
select * from one_cause
