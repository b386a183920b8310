{{ config(materialized='batched') }}

-- One row for each series and cause, with the lists that smoothed_rates and smoothing_fits unnest.

with results as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        smooth(
            list(struct_pack(
                year, age, age_width, deaths, exposure, cause, all_cause_deaths,
                has_counts, counts_status, counts_reason, cause_doubt
            )),
            criterion := {{ setting('smoothing_criterion') }}
        ) as result
    from {{ ref('int_source_counts') }}
    where {{ in_batch('population') }}
    group by all
)

-- A column for each table, so that reading one does not copy the others.
select
    * exclude (result),
    unnest(result)
from results
