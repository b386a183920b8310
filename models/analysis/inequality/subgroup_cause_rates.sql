with periods as (
    select * from {{ ref('int_subgroup_periods') }}
),

cells as (
    select
        *,
        len(list_filter(
            {{ setting('inequality_ages') }}::integer[], lambda cut: cut <= age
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
        {{ exact_sum('cells.deaths') }} as deaths,
        {{ exact_sum('cells.exposure') }} as exposure,
        {{ exact_sum('cells.expected') }} as expected
    from cells
    inner join periods using (population)
    where cells.year between periods.first_year and periods.last_year
    group by all
)

select
    * exclude (band, expected),
    deaths / nullif(exposure, 0) as death_rate,
    sqrt(deaths) / nullif(exposure, 0) as death_rate_se,
    deaths / nullif(expected, 0) as mortality_ratio
from bands
order by all
