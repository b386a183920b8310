{{ config(materialized='ephemeral') }}

-- One row for each fact by cause that has an exposure, real or nominal, and a zero for each cause
-- that min_cell_deaths hides in a cell, since the analyses need every cause at every age.

{% set cell = series_year() ~ ', cause_scheme, age, cause_age' %}

with nominal as (
    select * from {{ ref('int_exposed_facts') }}
    where not has_counts
),

facts as not materialized (
    select
        {{ cell }},
        cause,
        deaths,
        exposure,
        true as has_counts
    from {{ ref('fct_cause_mortality') }}
    where exposure is not null

    union all

    select
        {{ cell }},
        cause,
        coalesce(death_rate, 0) * nominal.exposure as deaths,
        nominal.exposure,
        has_counts
    from {{ ref('fct_cause_mortality') }}
    inner join nominal using ({{ series_year() }}, age)
),

protected as (
    select * from facts
    where {{ setting('min_cell_deaths') }} > 0
),

cells as (
    select distinct * exclude (cause, deaths) from protected
),

causes as (
    select distinct
        population,
        cause_scheme,
        cause
    from protected
)

select * from facts

union all by name

select
    *,
    0 as deaths
from cells
inner join causes using (population, cause_scheme)
anti join protected using ({{ cell }}, cause)
