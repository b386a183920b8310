-- Each series, cause and year has a row of aging fits, and a smoothed surface keeps the deaths that
-- it was fitted to.
{% set series = 'population, sex, subgroup, cause_scheme, cause' %}

with years as (
    select
        {{ series }},
        year,
        sum(deaths) filter (exposure > 0 and not is_doubted) as deaths,
        sum(exposure * death_rate) filter (not is_doubted) as smoothed_deaths
    from (
        select
            *,
            coalesce({{ has_doubtful_counts() }}, false) as is_doubted
        from {{ ref('int_source_counts') }}
        left join {{ ref('smoothed_rates') }} using ({{ series }}, year, age)
    )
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
