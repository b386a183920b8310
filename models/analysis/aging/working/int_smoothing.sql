{{ config(materialized='batched') }}

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    smooth(
        list(struct_pack(year, age, age_width, deaths, exposure)),
        criterion := {{ setting('smoothing_criterion') }}
    ) as result
from {{ ref('int_all_series') }}
where {{ in_batch('population') }}
group by all
