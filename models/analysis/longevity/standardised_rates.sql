-- Direct standardisation. Weights are matched on age bounds and renormalised to the ages covered.

with counts as (
    {{ pooled(ref('int_all_series'), 'population, sex, subgroup, cause_scheme, cause') }}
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
    from range(151) as ages (age)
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
        min(age) as age,
        max(least(age + age_width, 150)) as end_age,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure
    from counts
    group by population, sex, subgroup, cause_scheme, cause, year, least(age, 1), age // 5
),

weighted as (
    select
        grouped.* exclude (age, end_age, deaths, exposure),
        starts.standard,
        min(grouped.age) as age,
        max(grouped.end_age) as end_age,
        {{ exact_sum('grouped.deaths') }} as deaths,
        {{ exact_sum('grouped.exposure') }} as exposure,
        {{ exact_sum('ends.persons_below - starts.persons_below') }} as weight
    from grouped
    inner join standard_ages as starts on grouped.age = starts.age
    inner join standard_ages as ends
        on starts.standard = ends.standard and grouped.end_age = ends.age
    group by population, sex, subgroup, cause_scheme, cause, year, starts.standard, starts.band
),

sums as (
    select
        weighted.* exclude (age, end_age, deaths, exposure, weight),
        ranges.age_range,
        min(age) as first_age,
        nullif(max(end_age), 150) as last_age,
        {{ exact_sum('deaths') }} as deaths,
        min(age) filter (where exposure = 0 and weight > 0) as empty_age,
        {{ exact_sum('if(exposure > 0, weight, null)') }} / 100000 as scale,
        {{ exact_sum('weight * deaths / nullif(exposure, 0)') }} / scale as rate,
        -- Scaled up, since the terms are tiny in a large population.
        {{ exact_sum('1e6 * deaths * (weight / nullif(exposure, 0)) ^ 2') }}
        / (1e6 * scale ^ 2) as variance,
        max(weight / nullif(exposure, 0)) / scale as one_death
    from weighted
    inner join (values ('all', 150), ('under_75', 75)) as ranges (age_range, oldest)
        on weighted.end_age <= ranges.oldest
    group by all
),

-- Fay and Feuer's (1997) gamma interval, with Wilson and Hilferty's cube for the gamma's quantiles.
intervals as (
    select
        *,
        variance / nullif(rate, 0) ^ 2 / 9 as lower_spread,
        (variance + one_death ^ 2) / (rate + one_death) ^ 2 / 9 as upper_spread,
        greatest(rate * (1 - lower_spread - 1.959964 * sqrt(lower_spread)) ^ 3, 0) as lower_95,
        (rate + one_death) * (1 - upper_spread + 1.959964 * sqrt(upper_spread)) ^ 3 as upper_95
    from sums
    where scale > 0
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
    deaths,
    rate as rate_per_100k,
    sqrt(variance) as rate_se,
    lower_95,
    upper_95,
    empty_age,
    deaths >= 10 and empty_age is null as is_reliable
from intervals
order by population, sex, subgroup, cause_scheme, cause, year, standard, age_range
