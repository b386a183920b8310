-- Every series and year has a row of longevity. Each table is a survival curve whose deaths use up
-- the radix, and whose person-years give that row's life expectancy.

with series_years as (
    select distinct
        population,
        sex,
        subgroup,
        year
    from {{ ref('int_series') }}
),

totals as (
    select
        population,
        sex,
        subgroup,
        year,
        bool_and(qx between 0 and 1 and mx >= 0) as is_in_range,
        sum(dx) + arg_max(lx - dx, age) as radix,
        sum(person_years) / 100000 as years_lived
    from {{ ref('life_tables') }}
    group by all
)

select *
from series_years
left join {{ ref('longevity') }} using (population, sex, subgroup, year)
left join totals using (population, sex, subgroup, year)
where
    status is null
    or (life_expectancy is null) != (years_lived is null)
    or not is_in_range
    or abs(radix - 100000) > 1e-4
    or abs(years_lived - life_expectancy) > 1e-9 * life_expectancy
