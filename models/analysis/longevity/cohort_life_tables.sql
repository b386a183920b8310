{{ config(materialized='batched') }}

-- One row for each series, year of birth and single age, read along a diagonal of the period rates.

with followed as (
    select
        population,
        sex,
        subgroup,
        unnest(
            cohort_life_table(
                list(struct_pack(year, age, age_width, sex, death_rate := mx)),
                infant_rule := {{ setting('infant_rule') }},
                within_interval := {{ setting('within_interval') }}
            ),
            recursive := true
        )
    from {{ ref('life_tables') }}
    where {{ in_batch('population') }}
    group by population, sex, subgroup
),

-- A cohort inherits the gravest doubt of the years that it lives through.
cohorts as (
    select
        cohort.*,
        max({{ doubt_of('years', "'In ' || years.year") }}) as years_doubt
    from (
        select
            population,
            sex,
            subgroup,
            birth_year,
            min(age) as youngest,
            max(followed_to_age) as oldest,
            max({{ doubt_of() }}) as own_doubt
        from followed
        group by all
    ) as cohort
    left join {{ ref('longevity') }} as years
        on
            (cohort.population, cohort.sex, cohort.subgroup)
            = (years.population, years.sex, years.subgroup)
            and years.year - cohort.birth_year between cohort.youngest and cohort.oldest
            and years.status != 'partial' and years.life_expectancy is not null
    group by all
),

-- Materialized, or DuckDB would work out each verdict again for every age.
verdicts as materialized (
    select
        population,
        sex,
        subgroup,
        birth_year,
        {{ verdict('years_doubt', 'own_doubt') }}
    from cohorts
)

select
    followed.* exclude (status, reason, is_reliable),
    verdicts.status,
    verdicts.reason,
    verdicts.is_reliable
from followed
inner join verdicts using (population, sex, subgroup, birth_year)
order by population, sex, subgroup, birth_year, age
