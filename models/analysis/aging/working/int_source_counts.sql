{{ config(materialized='mortalis_view', tags=['by_population']) }}

-- One row for each series, cause, year and age group in which the source gives causes, with any
-- doubt about that year's counts.

select
    counts.*,
    screened.status as counts_status,
    screened.reason as counts_reason
from ({{ on_source_ages() }}) as counts
left join {{ ref('int_screened_years') }} as screened
    on
        (counts.population, counts.sex, counts.subgroup, counts.year)
        = (screened.population, screened.sex, screened.subgroup, screened.year)
        and screened.status != 'incomplete'  -- a fit passes over missing cells
