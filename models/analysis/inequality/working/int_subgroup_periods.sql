{{ config(materialized='ephemeral') }}

-- One row for each population and period: its whole span, its halves, and the periods asked for.

with spans as (
    select
        population,
        min(year) as span_start,
        max(year) as span_end,
        (span_start + span_end) // 2 as middle
    from {{ ref('subgroup_profiles') }}
    group by population
),

periods as (
    select
        *,
        unnest(
            [[span_start, span_end], [span_start, middle], [middle + 1, span_end]]
            || {{ setting('inequality_periods') }}::integer[][]
        ) as period
    from spans
)

select distinct
    population,
    greatest(list_min(period), span_start) as first_year,
    least(list_max(period), span_end) as last_year
from periods
where first_year <= last_year
