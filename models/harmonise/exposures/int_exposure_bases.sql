{{ config(materialized='ephemeral') }}

-- One row for each source and series-year, with the best basis for exposure that it has within the
-- year. NULL leaves only the populations at the year's two ends.

select
    source,
    {{ series_year() }},
    case
        when bool_or(measure = 'exposure') then 'exposure'
        when bool_or(measure = 'mid_year') then 'mid_year'
        when bool_or(measure = 'deaths') and bool_or(measure = 'death_rate') then 'rates'
    end as basis
from {{ ref('int_all_cause_counts') }}
where value is not null
group by all
