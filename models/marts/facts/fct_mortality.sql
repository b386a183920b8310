with cells as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        age_width,
        sum(value) filter (measure = 'deaths' and cause is null) as deaths,
        sum(value) filter (measure in ('exposure', 'mid_year')) as exposure,
        min(source) as source
    from {{ source('raw', 'counts') }}
    where age is not null and sex != 'unknown'
    group by all
)

select
    * exclude (source),
    deaths / nullif(exposure, 0) as death_rate,
    source
from cells
where deaths is not null
order by population, sex, subgroup, year, age
