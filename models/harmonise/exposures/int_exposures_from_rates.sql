-- One row for each cell with deaths and a death rate but no exposure, which is their quotient.
-- A rate of zero hides it. It is then taken from the populations, or else from the ages around.

with rate_years as (
    select * from {{ ref('int_exposure_bases') }}
    where basis = 'rates'
),

quotients as (
    select
        source,
        {{ series_year() }},
        age,
        age_end,
        min(file_id) filter (measure = 'death_rate') as file_id,
        nullif(min(value) filter (measure = 'deaths'), 0)
        / nullif(min(value) filter (measure = 'death_rate'), 0) as quotient
    from {{ ref('int_all_cause_counts') }}
    semi join rate_years using (source, {{ series_year() }})
    where measure in ('deaths', 'death_rate')
    group by all
    having count(*) = 2
),

mean_populations as (
    select
        source,
        {{ series_year() }},
        age,
        age_end,
        sum(exposure) as mean_population
    from {{ ref('int_exposures_from_stocks') }}
    group by all
    having count(*) = 2
),

with_neighbours as (
    select
        *,
        last(quotient / (age_end - age) ignore nulls)
            over (partition by source, {{ series_year() }} order by age) as per_age_below,
        last(quotient / (age_end - age) ignore nulls)
            over (partition by source, {{ series_year() }} order by age desc) as per_age_above
    from quotients
)

select
    source,
    {{ series_year() }},
    age,
    age_end,
    'rates' as basis,
    coalesce(
        quotient,
        mean_population,
        sqrt(coalesce(per_age_below, per_age_above) * per_age_above) * (age_end - age),
        0
    ) as exposure,
    age_end - age as ages_covered,
    quotient is null as is_filled,
    file_id
from with_neighbours
left join mean_populations using (source, {{ series_year() }}, age, age_end)
