{{ config(materialized='ephemeral') }}

-- One row for each series, scheme and year in which a cause passed many of its deaths to others:
-- its share of a broad band of ages is a third below the second lowest of the years around, while
-- the band's deaths held up. A change that lasts is a new level, and the end of an epidemic takes
-- its deaths with it.

{% set least_share_lost = 0.05 %}
{% set fewest_years = 4 %}
{% set standard_errors = 5 %}

with bands as (
    select
        {{ series_year() }},
        cause_scheme,
        cause,
        least(cause_age // 40, 2) as band,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_summed_causes') }}
    where has_counts
    group by all
),

shares as (
    select
        *,
        sum(deaths) over (partition by {{ series_year() }}, cause_scheme, band) as all_deaths,
        deaths / nullif(all_deaths, 0) as share
    from bands
),

compared as (
    select
        *,
        list_sort(list(share) filter (share is not null) over around) as other_shares,
        min(all_deaths) over around as fewest_deaths,
        quantile_disc(all_deaths, 0.5) over around as usual_deaths,
        other_shares[2] - share as lost
    from shares
    window around as (
        partition by population, sex, subgroup, cause_scheme, cause, band order by year
        range between 6 preceding and 4 following exclude current row
    )
)

select
    {{ series_year() }},
    cause_scheme,
    format(
        'The cause ''{}'' lost over a third of its deaths to other causes, at some ages or all.',
        arg_max(cause, (lost * all_deaths, cause))
    ) as transfer
from compared
where
    len(other_shares) >= {{ fewest_years }}
    and lost > greatest(share / 2, {{ least_share_lost }})
    and lost * all_deaths > {{ standard_errors }} * sqrt(other_shares[2] * all_deaths)
    and all_deaths > (1 - lost / 2) * fewest_deaths
    and all_deaths < usual_deaths * (1 + lost)  -- else a disaster has thinned every other share
group by all
