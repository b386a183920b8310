{{ config(materialized='mortalis_view') }}

-- One row for each series, year and age group whose deaths from all causes are known: the facts
-- before small cells are protected. Without `has_counts`, deaths and exposure are nominal.

-- depends_on: {{ ref('int_input_faults') }}

select
    tabulation_id,
    source,
    {{ series_year() }},
    age,
    {{ age_width() }} as age_width,
    deaths,
    exposure,
    is_unlisted,
    has_counts
from {{ ref('int_aligned_counts') }}
where deaths is not null and is_all_causes
