{{ config(materialized='mortalis_view') }}

-- One row for each fact that an analysis can use: it has an exposure, and its year has ages. Rates
-- alone get back the nominal counts that fct_mortality leaves out.

with facts as (
    select
        *,
        true as has_counts
    from {{ ref('fct_mortality') }}

    union all by name

    select
        *,
        false as has_counts
    from {{ ref('int_nominal_facts') }}
)

select
    {{ series_year() }},
    age,
    coalesce(age + age_width, {{ open_end() }}) as age_end,
    deaths,
    exposure,
    has_counts
from facts
where exposure is not null and (age > 0 or age_width is not null)
