{{ config(materialized='ephemeral') }}

{% set series_year = 'population, sex, subgroup, year' %}
{% set threshold = setting('min_cell_deaths') %}

-- One row for each published cell and cause. Under min_cell_deaths, hidden causes are `suppressed`.
with causes as (
    select * from {{ ref('int_cause_mortality') }}
    where {{ threshold }} > 0
),

-- One scheme less another could give a small cause away, so a population keeps only its first.
schemes as (
    select
        population,
        arg_min(
            cause_scheme,
            (list_position({{ setting('cause_schemes') }}, cause_scheme), cause_scheme)
        ) as cause_scheme
    from causes
    group by population
),

pooled as (
    select
        {{ series_year }},
        cause_scheme,
        causes.cause,
        bands.age,
        bands.age_width,
        bands.exposure,
        bands.deaths as band_deaths,
        {{ exact_sum('causes.deaths') }} as deaths,
        least(
            {{ exact_sum('causes.deaths') }}, {{ exact_sum('causes.deaths_unadjusted') }}
        ) as fewest,
        max(causes.icd_revision) as icd_revision
    from causes
    inner join schemes using (population, cause_scheme)
    asof inner join {{ ref('int_protected_mortality') }} as bands using ({{ series_year }}, age)
    group by all
),

-- If the causes do not fill a band, the remainder could be small, so none of them shows.
filled as (
    select
        *,
        fewest < {{ threshold }} as is_small,
        bool_or(deaths > 0 and fewest < {{ threshold }}) over band as needs_hiding,
        sum(round(deaths)) over (partition by population, cause) as overall_deaths
    from pooled
    window band as (partition by {{ series_year }}, age)
    qualify abs(sum(deaths) over band - band_deaths) < 0.5001
),

-- Small and empty causes are hidden, and larger ones join them until the hidden total leaves room
-- for any small count. These join in one order for the whole population: an order by size within
-- the cell would bound the hidden counts by the shown ones, and sometimes fix them.
judged as (
    select
        *,
        needs_hiding and (
            is_small
            or count(*) filter (where not is_small) over earlier = 0
            or sum(fewest) over earlier
            < (count(*) filter (where not is_small) over earlier + 1) * {{ threshold }} - 1
        ) as is_hidden
    from filled
    window earlier as (
        partition by {{ series_year }}, age
        order by is_small desc, overall_deaths asc, cause asc
        rows between unbounded preceding and 1 preceding
    )
),

shown as (
    select
        {{ series_year }},
        cause_scheme,
        if(is_hidden, 'suppressed', cause) as cause,
        age,
        age_width,
        exposure,
        band_deaths,
        {{ exact_sum('deaths') }} as deaths,
        max(icd_revision) as icd_revision
    from judged
    group by all
),

-- Rounding the running total gives whole deaths that still add up to the band's.
running as (
    select
        *,
        if(
            lead(cause) over in_turn is null, band_deaths, round(sum(deaths) over in_turn)
        ) as deaths_so_far
    from shown
    window in_turn as (partition by {{ series_year }}, age order by deaths > 0, cause)
)

select
    * exclude (band_deaths, deaths, deaths_so_far),
    deaths_so_far - lag(deaths_so_far, 1, 0) over (
        partition by {{ series_year }}, age order by running.deaths > 0, cause
    ) as deaths,
    age as cause_age
from running

union all by name

select * from {{ ref('int_cause_mortality') }}
where {{ threshold }} = 0
