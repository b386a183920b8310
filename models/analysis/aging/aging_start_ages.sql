{{ config(materialized='batched') }}

-- One row for each series, cause and start age, to show how much a fit depends on where it starts.

with counts as not materialized (
    select *
    from {{ ref('int_aging_counts') }}
    where
        {{ in_batch('population') }}
        and (cause_scheme = 'all' or subgroup = 'all')
        and coalesce(counts_status, 'ok') = 'ok'
),

latest_years as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        max(year) as year
    from counts
    group by all
),

results as (
    select
        population,
        sex,
        subgroup,
        tried_age,
        aging(
            list(struct_pack(
                cause_scheme, cause, year, age, age_width, deaths, exposure, has_counts, cause_doubt
            )),
            start_age := tried_age,
            evaluate_at := {{ setting('aging_evaluate_at') }}
        ) as result
    from counts
    semi join latest_years using ({{ series_year() }}, cause_scheme)
    cross join unnest([50, 55, 60, 65]) as tried (tried_age)
    group by population, sex, subgroup, tried_age
),

fits as (
    select
        * exclude (result),
        unnest(result.aging_fits, recursive := true)
    from results
),

rates as (
    select
        * exclude (result),
        unnest(result.aging_rates, recursive := true)
    from results
),

-- Every start age is judged on the same ages.
distances as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        tried_age,
        sqrt(avg((model_lar - empirical_lar) ^ 2 order by age)) as lar_distance
    from rates
    where age between 65 and 95
    group by all
),

-- In wide age groups, two of the ages tried can lead to one fit.
distinct_fits as (
    select *
    from fits
    left join distances using (population, sex, subgroup, cause_scheme, cause, tried_age)
    qualify tried_age = max(tried_age) over (
        partition by population, sex, subgroup, cause_scheme, cause, start_age
    )
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    start_age,
    b,
    b_lower_95,
    b_upper_95,
    gamma,
    deceleration_age,
    lar_distance,
    coalesce(lar_distance = min(lar_distance) filter (status = 'ok') over (
        partition by population, sex, subgroup, cause_scheme, cause
    ), false) as is_closest,
    status,
    reason,
    is_reliable
from distinct_fits
order by population, sex, subgroup, cause_scheme, cause, start_age
