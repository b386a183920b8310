{{ config(materialized='batched') }}

with followed as (
    select
        population,
        sex,
        subgroup,
        cohort_life_table(
            list(struct_pack(year, age, age_width, sex, death_rate := mx)),
            infant_rule := {{ setting('infant_rule') }},
            within_interval := {{ setting('within_interval') }}
        ) as result
    from {{ ref('life_tables') }}
    where {{ in_batch('population') }}
    group by all
),

cohorts as (
    select
        * exclude (result),
        unnest(result, recursive := true)
    from followed
)

select *
from cohorts
order by population, sex, subgroup, birth_year, age
