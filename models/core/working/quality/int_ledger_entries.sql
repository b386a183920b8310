{{ config(materialized='ephemeral') }}

-- One row for each amount that a file holds (`held`), and for each part of it whose outcome is
-- known: left out by its reader, repeated, set aside on the way, or found in the facts.

with as_read as (
    select
        file_id,
        measure,
        {{ exact_sum('value') }} as amount
    from {{ ref('int_input_counts') }}
    where measure != 'death_rate' and value is not null
    group by all
),

without_repeats as (
    select
        file_id,
        measure,
        {{ exact_sum('value') }} as amount
    from {{ ref('int_counts') }}
    where measure != 'death_rate' and value is not null
    group by all
),

-- Files that give one source-year between them share its balance as they share its deaths.
balances as (
    select
        file_id,
        unnest(['in_facts', 'overlapping_codes', 'better_source', 'beside_missing']) as outcome,
        unnest([in_facts, overlapping_codes, better_source, beside_missing]) * (deaths / counted)
            as amount
    from {{ ref('int_death_outcomes') }}
    inner join {{ ref('int_death_balances') }} using (source, population, subgroup, year)
    where int_death_outcomes.outcome = 'counted' and file_id is not null and counted > 0
)

select
    file_id,
    measure,
    reason as outcome,
    detail,
    amount
from {{ ref('stg_ledger') }}

union all by name

-- Counts made from persons have no entry from a reader.
select
    *,
    'held' as outcome
from as_read
anti join {{ ref('stg_ledger') }} using (file_id, measure)

union all by name

select
    file_id,
    measure,
    'repeat' as outcome,
    as_read.amount - coalesce(without_repeats.amount, 0) as amount
from as_read
left join without_repeats using (file_id, measure)

union all by name

select
    file_id,
    'deaths' as measure,
    outcome,
    deaths as amount
from {{ ref('int_death_outcomes') }}
where outcome != 'counted' and file_id is not null

union all by name

select
    *,
    'deaths' as measure
from balances

union all by name

select * from {{ ref('int_exposure_outcomes') }}
