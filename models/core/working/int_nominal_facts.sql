-- One row for each fact that has a rate alone, with the nominal counts that give that rate.

select
    {{ series_year() }},
    age,
    age_width,
    deaths,
    exposure
from {{ ref('int_protected_mortality') }}
semi join {{ ref('int_nominal_years') }} using ({{ series_year() }})
