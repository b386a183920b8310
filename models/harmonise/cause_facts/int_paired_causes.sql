{{ config(materialized='mortalis_view') }}

select
    pairings.series_year,
    deaths.* exclude (sex, subgroup, unknown_was)
from {{ ref('int_deaths') }} as deaths
inner join {{ ref('int_pairings') }} as pairings
    using (source, dataset, population, sex, subgroup, year)
where
    pairings.layer = 'causes'
    and deaths.deaths is not null
    -- What fractional counts leave of their total by rounding is not a cause.
    and (deaths.item != '' or abs(deaths.deaths) >= 0.1 or deaths.unknown_was is not null)
