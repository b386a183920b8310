with periods as (
    select * from {{ ref('int_subgroup_periods') }}
)

select
    population,
    tables.sex,
    tables.subgroup,
    periods.first_year,
    periods.last_year,
    tables.age,
    count(*)::integer as years,
    (arg_max(tables.ex, tables.year) - arg_min(tables.ex, tables.year))
    / (max(tables.year) - min(tables.year)) as yearly_gain,
    regr_slope(tables.ex, tables.year order by tables.year) as yearly_trend
from {{ ref('life_tables') }} as tables
inner join periods using (population)
where tables.year between periods.first_year and periods.last_year and tables.ex is not null
group by all
having count(*) > 1
order by all
