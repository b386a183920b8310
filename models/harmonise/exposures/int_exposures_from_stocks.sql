-- One row for each age group of the population at each end of a year, with half of its people.
-- The two halves are added later, since the two dates may have different age groups.

with counted_years as (
    select * from {{ ref('int_exposure_bases') }}
    where basis in ('exposure', 'mid_year')
),

year_ends (measure, years_later, side) as (
    values
    ('january_1', 0, 'start'),
    ('december_31', 0, 'end'),
    ('january_1', -1, 'end'),
    ('december_31', 1, 'start')
),

-- A count closes one year and opens the next, unless that one has its own, as at a border change.
stocks as (
    select
        counts.* replace (year + years_later as year),
        side
    from {{ ref('int_all_cause_counts') }} as counts
    inner join year_ends using (measure)
    where value is not null
    qualify
        rank() over (
            partition by source, population, sex, subgroup, counts.year + years_later, side
            order by abs(years_later)
        ) = 1
)

select
    source,
    {{ series_year() }},
    age,
    age_end,
    'stocks' as basis,
    value / 2 as exposure,
    (age_end - age) / 2 as ages_covered,
    file_id,
    line
from stocks
anti join counted_years using (source, {{ series_year() }})
window whole_year as (partition by source, {{ series_year() }})
qualify min(side) over whole_year != max(side) over whole_year
