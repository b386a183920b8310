{{ config(materialized='mortalis_view') }}

-- One row for each fact that an analysis can use: it has a rate's two parts, and its year has ages.

select
    {{ series_year() }},
    age,
    coalesce(age + age_width, {{ open_end() }}) as age_end,
    deaths,
    exposure,
    true as has_counts
from {{ ref('fct_mortality') }}
where exposure is not null and (age > 0 or age_width is not null)
