{{ config(materialized='mortalis_view') }}

-- One row for each cell of a cause that has a population but no deaths from all causes, with the
-- columns of int_all_series. It has rates, but no life table, and is not summed over sexes.

with lone_years as (
    select * from {{ ref('int_tabulations') }}
    where is_chosen and not is_all_causes and not is_ageless
)

select
    {{ series_year() }},
    cause_scheme,
    cause,
    age,
    age_width,
    deaths,
    exposure,
    cause_age,
    true as has_counts,
    null::varchar as cause_doubt
from {{ ref('fct_cause_mortality') }}
semi join lone_years using ({{ series_year() }})
where exposure is not null
