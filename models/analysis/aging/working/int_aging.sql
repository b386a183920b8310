{{ config(materialized='batched') }}

-- One row for each series, with the lists that aging_fits, aging_rates and aging_laws unnest.
-- The empirical aging rate draws on the ten years before the start age. The last age always stays,
-- so that a series with no old ages still gets its status.
with counts as not materialized (
    select *
    from {{ ref('int_aging_counts') }}
    where {{ in_batch('population') }}
),

last_ages as (
    select
        {{ series_year() }},
        cause_scheme,
        max(age) as last_age
    from counts
    group by all
),

results as (
    select
        population,
        sex,
        subgroup,
        aging(
            list(struct_pack(
                cause_scheme, cause, year, age, age_width, deaths, exposure,
                has_counts, counts_status, counts_reason, cause_doubt
            )),
            forms := {{ setting('aging_forms') }},
            start_age := {{ setting('aging_start_age') }},
            evaluate_at := {{ setting('aging_evaluate_at') }}
        ) as result
    from counts
    inner join last_ages using ({{ series_year() }}, cause_scheme)
    where age + age_width > {{ setting('aging_start_age') }} - 10 or age = last_age
    group by all
)

-- A column for each table, so that reading one does not copy the others.
select
    * exclude (result),
    unnest(result)
from results
