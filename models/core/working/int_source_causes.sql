{{ config(materialized='batched') }}

-- One row for each series, cause, year and age group in which the source gives causes. A cause's
-- share is flat within such a group, so finer ages would pass for data and say nothing.

with pooled as (
    select
        {{ series_year() }},
        cause_scheme,
        cause,
        cause_age as age,
        if(count(age_width) = count(*), sum(age_width), null)::integer as age_width,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        bool_and(has_counts) as has_counts,
        min(cause_doubt) as cause_doubt
    from {{ ref('int_cause_series') }}
    where {{ in_batch('population') }}
    group by {{ series_year() }}, cause_scheme, cause, cause_age
),

totals as (
    select
        {{ series_year() }},
        cause_scheme,
        age,
        {{ exact_sum('deaths') }} as all_cause_deaths
    from pooled
    group by all
)

select *
from pooled
inner join totals using ({{ series_year() }}, cause_scheme, age)
