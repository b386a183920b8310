-- One row for each source and series-year whose counts are for a period of several years, such as
-- 2015-2019. `year` is its middle. Each column is the length of the period of one measure.

select
    source,
    population,
    if(is_summed, 'total', sex) as sex,
    subgroup,
    year,
    max(period_years) filter (measure = 'deaths') as years_of_deaths,
    max(period_years) filter (measure = 'exposure') as years_of_exposure,
    max(period_years) filter (measure = 'mid_year') as years_of_population
from {{ ref('stg_counts') }}
left join {{ ref('int_pooled_sexes') }} using (source, population, subgroup, year)
where period_years > 1
group by all
