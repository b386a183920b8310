{{ config(materialized='mortalis_view') }}

-- One row for each count by cause that a chosen tabulation takes its causes from.

select
    tabulation_id,
    source,
    tabulation,
    population,
    year,
    age,
    age_end,
    cause_list,
    code,
    is_residual,
    deaths
from {{ ref('int_deaths') }}
inner join {{ ref('int_cause_sources') }} using (source, tabulation, {{ series_year() }})
where
    deaths is not null
    -- What fractional counts leave of their total by rounding is not a cause.
    and (
        code != {{ all_causes() }}
        or abs(deaths) >= {{ threshold('rounded_fraction') }}
        or unknown_was is not null
    )
