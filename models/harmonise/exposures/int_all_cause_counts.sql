{{ config(materialized='mortalis_view') }}

-- One row for each count that an exposure can come from: of all causes, and of known age and sex.

select
    source,
    {{ series_year() }},
    age,
    age_end,
    measure,
    value,
    file_id,
    line
from {{ ref('int_counts') }}
where cause = {{ all_causes() }} and age is not null and sex != 'unknown'
