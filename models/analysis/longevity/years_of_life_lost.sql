{{ config(materialized='batched') }}

-- One row for each series, cause and year. A death costs the remaining life expectancy at the age
-- at which it happens, in that year's own life table.

{% set premature_age = 75 %}

with losses as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        life_lost,
        -- In a group that straddles the age, deaths are spread evenly; in an open one, unknown.
        case
            when age >= {{ premature_age }} then 0
            when age + age_width <= {{ premature_age }} then {{ premature_age }} - age - ax
            else ({{ premature_age }} - age) ^ 2 / (2 * age_width)
        end as lost_before_75
    from {{ ref('life_tables') }}
    where {{ in_batch('population') }}
),

totals as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year,
        bool_and(has_counts) as has_counts,
        max(cause_doubt) as cause_doubt,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        {{ exact_sum('deaths * life_lost') }} as years_lost,
        if(
            count(lost_before_75) = count(*), {{ exact_sum('deaths * lost_before_75') }}, null
        ) as years_lost_before_75
    from {{ ref('int_all_series') }}
    inner join losses using (population, sex, subgroup, year, age)
    where {{ in_batch('population') }}
    group by all
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    longevity.first_age,
    longevity.last_age,
    {{ counted('totals.deaths') }} as deaths,
    {{ counted('totals.years_lost') }} as years_lost,
    totals.years_lost / nullif(totals.deaths, 0) as years_lost_per_death,
    {{ counted('100000 * totals.years_lost / nullif(totals.exposure, 0)') }} as years_lost_per_100k,
    {{ counted('totals.years_lost_before_75') }} as years_lost_before_75,
    {{ verdict(
        doubt_of('longevity'),
        doubt('cause_doubt is not null', 'ill_defined', 'cause_doubt'),
        doubt('not has_counts', 'ok', rates_only_note())
    ) }},
    longevity.age_end
from totals
inner join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
order by population, sex, subgroup, cause_scheme, cause, year
