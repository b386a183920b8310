{{ config(materialized='batched') }}

-- The sexes go to the UDF together: the HMD protocol smooths them from one age.

with counts as (
    {{ pooled(ref('int_series')) }}
)

select
    population,
    subgroup,
    year,
    first_year,
    last_year,
    life_table(
        list(struct_pack(sex, age, age_width, deaths, exposure)),
        infant_rule := {{ setting('infant_rule') }},
        within_interval := {{ setting('within_interval') }},
        old_age_smoothing := {{ setting('old_age_smoothing') }}
    ) as result
from counts
where {{ in_batch('population') }}
group by all
