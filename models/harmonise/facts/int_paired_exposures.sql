{{ config(materialized='mortalis_view') }}

-- One row for each exposure that a chosen tabulation takes, at the ages that its deaths could cover.
-- Death records, and a table that runs to the end of life, cover all of any group that they reach.

with chosen as (
    select
        tabulation_id,
        first_age,
        age_end as last_age_end,
        is_death_records
    from {{ ref('int_tabulations') }}
    inner join {{ ref('int_sources') }} using (source)
)

select
    tabulation_id,
    source,
    basis,
    age,
    age_end,
    exposure,
    if(exposure is null, 0, ages_covered / part_count) as ages_covered,
    file_id,
    line
from {{ ref('int_exposures') }}
inner join {{ ref('int_exposure_sources') }} using (source, basis, {{ series_year() }})
inner join chosen using (tabulation_id)
where
    age < last_age_end and age_end > first_age
    and (
        is_death_records
        or (
            age >= first_age
            and (age_end <= last_age_end or last_age_end >= {{ threshold('last_age_of_life') }})
        )
    )
