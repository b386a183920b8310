{{ config(materialized='batched') }}

-- One row for each population, subgroup and year, with its life tables as lists. The sexes go to
-- the UDF together: the HMD protocol smooths them from one age.

with counts as (
    {{ pooled(ref('int_series')) }}
),

-- A table that pools years inherits the doubts of each.
screened as (
    select
        population,
        sex,
        subgroup,
        year,
        open_growth,
        max({{ doubt_of() }}) over (
            partition by population, sex, subgroup order by year {{ pooled_window() }}
        ) as doubt
    from {{ ref('int_screened_years') }}
)

select
    population,
    subgroup,
    year,
    first_year,
    last_year,
    life_table(
        list(struct_pack(
            sex, age, age_width, deaths, exposure, has_counts, open_growth,
            counts_status := coalesce(screened.doubt.status, 'ok'),
            counts_reason := screened.doubt.reason
        )),
        infant_rule := {{ setting('infant_rule') }},
        within_interval := {{ setting('within_interval') }},
        old_age_smoothing := {{ setting('old_age_smoothing') }}
    ) as result
from counts
left join screened using (population, sex, subgroup, year)
where {{ in_batch('population') }}
group by all
