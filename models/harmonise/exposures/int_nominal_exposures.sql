-- One row for each death rate that has no count, with the person-years of the stationary population
-- that the rates imply. These weigh the ages as a life table does, so that rates can be pooled and
-- fitted like counts. They are never published.

with nominal_years as (
    select * from {{ ref('int_rate_years') }}
    where is_nominal
),

rates as (
    select
        source,
        {{ series_year() }},
        age,
        age_end,
        value as death_rate,
        -- The logarithm of survival over the group. Decimals add exactly, in any order.
        least(coalesce(value, 0) * (age_end - age), {{ threshold('largest_hazard') }})
        ::decimal(18, 12) as hazard
    from {{ ref('int_all_cause_counts') }}
    semi join nominal_years using (source, {{ series_year() }})
    where measure = 'death_rate'
),

survivors as (
    select
        *,
        {{ threshold('nominal_births') }} * exp(-least(
            sum(hazard) over (partition by source, {{ series_year() }} order by age) - hazard,
            {{ threshold('largest_hazard') }}
        )::double) as alive
    from rates
)

select
    source,
    {{ series_year() }},
    age,
    age_end,
    case
        -- Among the oldest, a rate is missing because nobody is left.
        when death_rate is null and age >= {{ threshold('sparse_age') }} then 0
        when hazard > 0 then alive * (1 - exp(-hazard::double)) / death_rate
        else alive * coalesce({{ age_width() }}, 1)
    end as exposure,
    (age_end - age)::double as ages_covered
from survivors
