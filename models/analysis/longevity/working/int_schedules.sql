{{ config(materialized='mortalis_view') }}

-- The rows that the cause and decomposition UDFs take: under each scheme, the life table's own
-- rates as the cause `all`, so that results agree with it, and the deaths of each cause.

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
    ax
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
    null as ax
from cause_counts
semi join {{ ref('life_tables') }} using (population, sex, subgroup, year)
