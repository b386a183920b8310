-- Each series, cause and year has a row of aging fits, and a smoothed surface keeps its deaths.
{% set series = 'population, sex, subgroup, cause_scheme, cause' %}

with years as (
    select
        {{ series }},
        year,
        sum(deaths) filter (exposure > 0) as deaths,
        sum(exposure * death_rate) as smoothed_deaths
    from {{ ref('int_all_series') }}
    left join {{ ref('smoothed_rates') }} using ({{ series }}, year, age)
    group by all
)

select
    'no aging fit' as fault,
    {{ series }}
from years
anti join {{ ref('aging_fits') }} using ({{ series }}, year)

union all

select
    'smoothing changed the deaths' as fault,
    {{ series }}
from years
left join {{ ref('smoothing_fits') }} as fits using ({{ series }})
where coalesce(fits.status, 'ok') = 'ok'
group by all
having abs(coalesce(sum(smoothed_deaths), 0) - sum(years.deaths)) > sqrt(sum(years.deaths))
