-- One row for each subgroup, cause, period and age band: its death rate, and that over the rate of
-- all subgroups.

{% set fewest_deaths = 10 %}

with periods as (
    select * from {{ ref('int_subgroup_periods') }}
),

wholes as (
    select * exclude (subgroup) from {{ ref('int_screened_years') }}
    where subgroup = 'all' and status != 'incomplete'
),

cells as (
    select
        *,
        -- An age group that straddles a band's first age joins the band that holds its middle.
        len(list_filter(
            {{ setting('inequality_ages') }}::integer[],
            lambda cut: cut <= age + coalesce(age_width - 1, 0) / 2
        )) as band,
        -- The deaths at the rate of all subgroups together. Decimals add exactly, in any order.
        exposure * sum(deaths::decimal(18, 6)) over same_age
        / nullif(sum(exposure::decimal(18, 6)) over same_age, 0) as expected
    from {{ ref('int_all_series') }}
    semi join periods using (population)
    where subgroup != 'all'
    window same_age as (partition by population, sex, cause_scheme, cause, year, age, age_width)
),

bands as (
    select
        population,
        cells.sex,
        cells.subgroup,
        cells.cause_scheme,
        cells.cause,
        periods.first_year,
        periods.last_year,
        cells.band,
        min(cells.age) as first_age,
        if(
            bool_or(cells.age_width is null), null, max(cells.age + cells.age_width - 1)
        ) as last_age,
        bool_and(cells.has_counts) as has_counts,
        max(cells.cause_doubt) as cause_doubt,
        -- The ratio rests on the other subgroups' counts too.
        coalesce(max({{ doubt_of('screened') }}), max({{ doubt_of('whole') }})) as counts_doubt,
        {{ exact_sum('cells.deaths') }} as deaths,
        {{ exact_sum('cells.exposure') }} as exposure,
        {{ exact_sum('cells.expected') }} as expected
    from cells
    left join {{ ref('int_screened_years') }} as screened using (population, sex, subgroup, year)
    left join wholes as whole using (population, sex, year)
    inner join periods using (population)
    where cells.year between periods.first_year and periods.last_year
    group by all
)

select
    * exclude (band, expected, has_counts, cause_doubt, counts_doubt, deaths, exposure),
    {{ counted('bands.deaths') }} as deaths,
    {{ counted('bands.exposure') }} as exposure,
    bands.deaths / nullif(bands.exposure, 0) as death_rate,
    {{ counted('sqrt(bands.deaths) / nullif(bands.exposure, 0)') }} as death_rate_se,
    bands.deaths / nullif(expected, 0) as mortality_ratio,
    {{ verdict(
        'counts_doubt',
        doubt('bands.deaths < ' ~ fewest_deaths, 'unreliable', "'Under " ~ fewest_deaths ~ " deaths.'"),
        doubt('cause_doubt is not null', 'ill_defined', 'cause_doubt'),
        doubt('not has_counts', 'ok', rates_only_note())
    ) }},
    last_age + 1 as age_end
from bands
order by all
