-- One row for each subgroup, period and age: the yearly rise in its life expectancy.

{% set series = 'population, sex, subgroup, first_year, last_year, age' %}

with tables as (
    select
        population,
        tables.sex,
        tables.subgroup,
        periods.first_year,
        periods.last_year,
        tables.age,
        tables.year,
        tables.ex,
        tables.status,
        tables.reason,
        tables.is_reliable
    from {{ ref('life_tables') }} as tables
    inner join {{ ref('int_subgroup_periods') }} as periods using (population)
    where tables.year between periods.first_year and periods.last_year and tables.ex is not null
),

kept as (
    select
        *,
        count(*) over (partition by {{ series }}) as all_years
    from tables
    qualify {{ is_kept_for_trend(series) }}
),

trends as (
    select
        {{ series }},
        count(*)::integer as years,
        (arg_max(ex, year) - arg_min(ex, year)) / (max(year) - min(year)) as yearly_gain,
        regr_slope(ex, year order by year) as yearly_trend,
        max(all_years) - count(*) as left_out,
        max({{ doubt_of(source="'In ' || year") }}) as years_doubt
    from kept
    group by all
    having count(*) > 1
)

select
    * exclude (left_out, years_doubt),
    {{ verdict(
        'years_doubt',
        doubt('left_out > 0', 'ok', "'Unreliable years left out: ' || left_out || '.'")
    ) }}
from trends
order by all
