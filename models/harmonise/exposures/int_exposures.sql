-- One row for each source, series-year and age group and each basis for its person-years: as given,
-- or else derived. `ages_covered` is the group's width, halved for a population at one end of the
-- year, so that a sum over rows tells whether a wider group is whole.

with given as (
    select
        source,
        {{ series_year() }},
        age,
        age_end,
        measure as basis,
        value as exposure,
        age_end - age as ages_covered,
        file_id,
        line
    from {{ ref('int_all_cause_counts') }}
    where measure in ('exposure', 'mid_year')
),

exposures as (
    select * from given

    union all by name

    select * from {{ ref('int_exposures_from_rates') }}

    union all by name

    select * from {{ ref('int_exposures_from_stocks') }}
    anti join {{ ref('int_exposures_from_rates') }} using (source, {{ series_year() }})
)

select
    source,
    {{ series_year() }},
    age,
    age_end,
    basis,
    exposure,
    ages_covered::double as ages_covered,
    is_filled is true as is_filled,
    file_id,
    line
from exposures
