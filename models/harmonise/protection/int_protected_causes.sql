{{ config(materialized='ephemeral') }}

{% set series_year = 'population, sex, subgroup, year' %}

with causes as (
    select * from {{ ref('int_cause_mortality') }}
    where {{ setting('min_cell_deaths') }} > 0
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

-- Where a cause is small, it is hidden with the empty ones and, until they are enough together,
-- the next smallest. If the causes do not fill the band, the remainder could be small: none shows.
judged as (
    select
        *,
        bool_or(deaths > 0 and fewest < {{ setting('min_cell_deaths') }}) over band
        and least(
            fewest, sum(fewest) over (band order by fewest, cause) - fewest
        ) < {{ setting('min_cell_deaths') }} as is_hidden
    from pooled
    window band as (partition by {{ series_year }}, age)
    qualify abs(sum(deaths) over band - band_deaths) < 1e-4
)

select
    {{ series_year }},
    cause_scheme,
    if(is_hidden, 'suppressed', cause) as cause,
    age,
    age_width,
    exposure,
    {{ exact_sum('deaths') }} as deaths,
    max(icd_revision) as icd_revision,
    age as cause_age
from judged
group by all

union all by name

select * from {{ ref('int_cause_mortality') }}
where {{ setting('min_cell_deaths') }} = 0
