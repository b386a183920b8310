-- One row for each list of causes and population whose deaths at old ages are fewer than any
-- population has from all causes, so that the list can only be a choice of causes.

with old_deaths as (
    select
        source,
        tabulation,
        {{ series_year() }},
        min(age) as first_age,
        max(age_end) as last_end,
        sum(deaths) as deaths
    from {{ ref('int_deaths') }}
    where tabulation != 'all' and age >= {{ threshold('floor_age') }}
    group by all
),

floors as (
    select
        {{ series_year() }},
        min(age) as first_age,
        max(age_end) as last_end,
        sum(exposure * least(
            {{ threshold('floor_rate') }}
            * exp({{ threshold('floor_slope') }} * (age - {{ threshold('floor_age') }})),
            {{ threshold('highest_floor') }}
        )) as fewest
    from {{ ref('int_exposures') }}
    where age >= {{ threshold('floor_age') }}
    group by source, basis, {{ series_year() }}
)

select
    source,
    tabulation,
    population
from old_deaths
inner join floors using ({{ series_year() }}, first_age, last_end)
group by all
having sum(deaths) < sum(fewest) and sum(fewest) >= {{ threshold('floor_deaths') }}
