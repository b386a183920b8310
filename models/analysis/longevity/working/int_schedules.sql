{{ config(materialized='mortalis_view', tags=['by_population']) }}

-- One row for each series, year, cause and age, as the cause and decomposition UDFs take them. The
-- cause `all` has the life table's own rates, so that results agree with it. Others have deaths.

with cause_counts as (
    {{ pooled(ref('int_cause_series'), 'population, sex, subgroup, cause_scheme, cause') }}
),

schemes as (
    select distinct
        population,
        sex,
        subgroup,
        year,
        cause_scheme
    from {{ ref('int_cause_series') }}

    union all

    select
        population,
        sex,
        subgroup,
        year,
        'all' as cause_scheme
    from {{ ref('longevity') }}
)

select
    population,
    sex,
    subgroup,
    year,
    cause_scheme,
    'all' as cause,
    age,
    age_width,
    null as deaths,
    mx as death_rate,
    ax,
    null as cause_doubt
from {{ ref('life_tables') }}
inner join schemes using (population, sex, subgroup, year)

union all

select
    population,
    sex,
    subgroup,
    year,
    cause_scheme,
    cause,
    age,
    age_width,
    deaths,
    null as death_rate,
    null as ax,
    cause_doubt
from cause_counts
semi join {{ ref('life_tables') }} using (population, sex, subgroup, year)
