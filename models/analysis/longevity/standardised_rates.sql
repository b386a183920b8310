{{ config(materialized='batched') }}

-- One row for each series, cause, year, standard population and age range: the death rate that the
-- standard would have. Its weights are matched on age bounds and rescaled to the ages covered.

{% set fewest_deaths = 10 %}
{% set premature_age = 75 %}

with series as (
    select * from {{ ref('int_all_series') }}
    where {{ in_batch('population') }}
    union all by name
    select * from {{ ref('int_lone_causes') }}
    where {{ in_batch('population') }}
),

counts as (
    {{ pooled('series', 'population, sex, subgroup, cause_scheme, cause') }}
),

bands as (
    select
        *,
        lead(age, 1, age + 5) over (partition by standard order by age) - age as width,
        sum(persons) over (partition by standard order by age) - persons as persons_below
    from {{ ref('standard_populations') }}
),

-- Each whole age's band, and the standard's persons below that age; linear within a band.
standard_ages as (
    select
        bands.standard,
        ages.age::integer as age,
        max(bands.age) as band,
        arg_max(
            bands.persons_below + bands.persons * least((ages.age - bands.age) / bands.width, 1),
            bands.age
        ) as persons_below
    from range({{ open_end() }} + 1) as ages (age)
    inner join bands on ages.age >= bands.age
    group by all
),

-- The finest bands of any standard come first, so that single ages are summed only once.
grouped as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year,
        bool_and(has_counts) as has_counts,
        max(cause_doubt) as cause_doubt,
        min(age) as age,
        max(least(age + age_width, {{ open_end() }})) as end_age,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure
    from counts
    group by population, sex, subgroup, cause_scheme, cause, year, least(age, 1), age // 5
),

weighted as (
    select
        grouped.* exclude (has_counts, cause_doubt, age, end_age, deaths, exposure),
        starts.standard,
        bool_and(grouped.has_counts) as has_counts,
        max(grouped.cause_doubt) as cause_doubt,
        min(grouped.age) as age,
        max(grouped.end_age) as end_age,
        {{ exact_sum('grouped.deaths') }} as deaths,
        {{ exact_sum('grouped.exposure') }} as exposure,
        {{ exact_sum('ends.persons_below - starts.persons_below') }} as weight
    from grouped
    inner join standard_ages as starts on grouped.age = starts.age
    left join standard_ages as ends  -- with an inner join, DuckDB would pair all ages first
        on starts.standard = ends.standard and grouped.end_age = ends.age
    group by population, sex, subgroup, cause_scheme, cause, year, starts.standard, starts.band
),

sums as (
    select
        weighted.* exclude (has_counts, cause_doubt, age, end_age, deaths, exposure, weight),
        ranges.age_range,
        bool_and(has_counts) as has_counts,
        max(cause_doubt) as cause_doubt,
        min(age) as first_age,
        nullif(max(end_age), {{ open_end() }}) as last_age,
        {{ exact_sum('deaths') }} as deaths,
        min(age) filter (where exposure = 0 and weight > 0) as empty_age,
        {{ exact_sum('if(exposure > 0, weight, null)') }} / 100000 as scale,
        {{ exact_sum('weight * deaths / nullif(exposure, 0)') }} / scale as rate,
        -- Scaled up, since the terms are tiny in a large population.
        {{ exact_sum('1e6 * deaths * (weight / nullif(exposure, 0)) ^ 2') }}
        / (1e6 * scale ^ 2) as variance,
        max(weight / nullif(exposure, 0)) / scale as one_death
    from weighted
    inner join (values ('all', {{ open_end() }}), ('under_75', {{ premature_age }}))
        as ranges (age_range, oldest)
        on weighted.end_age <= ranges.oldest
    group by all
),

intervals as (
    select
        *,
        gamma_interval([struct_pack(rate, variance, one_death)])[1] as bounds
    from sums
    where scale > 0
),

-- What makes a life table doubtful does so here too, but for its size and its oldest ages.
tables as (
    select
        population,
        sex,
        subgroup,
        year,
        {{ doubt_of(source="'Its life table'") }} as table_doubt
    from {{ ref('longevity') }}
    where status not in ('unreliable', 'unsmoothed', 'partial')
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    standard,
    age_range,
    first_age,
    last_age,
    {{ counted('deaths') }} as deaths,
    rate as rate_per_100k,
    {{ counted('sqrt(variance)') }} as rate_se,
    {{ counted('bounds.lower_95') }} as lower_95,
    {{ counted('bounds.upper_95') }} as upper_95,
    empty_age,
    {{ verdict(
        'table_doubt',
        doubt('empty_age is not null', 'incomplete', "'The band from age ' || empty_age || ' has no exposure, and is left out.'"),
        doubt('intervals.deaths < ' ~ fewest_deaths, 'unreliable', "'Under " ~ fewest_deaths ~ " deaths.'"),
        doubt('cause_doubt is not null', 'ill_defined', 'cause_doubt'),
        doubt('not has_counts', 'ok', rates_only_note())
    ) }},
    last_age as age_end
from intervals
left join tables using (population, sex, subgroup, year)
order by population, sex, subgroup, cause_scheme, cause, year, standard, age_range
