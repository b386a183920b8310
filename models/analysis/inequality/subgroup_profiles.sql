with schedules as (
    select
        population,
        sex,
        subgroup,
        year,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        {{ exact_sum('exposure * (age + coalesce(age_width, 5) / 2)') }} as exposure_by_age
    from {{ ref('int_series') }}
    where subgroup != 'all'
    group by all
),

totals as (
    select
        population,
        sex,
        year,
        {{ exact_sum('exposure') }} as exposure
    from schedules
    group by all
)

select
    population,
    sex,
    subgroup,
    year,
    subgroups.subgroup_rank,
    schedules.deaths,
    schedules.exposure,
    schedules.exposure / nullif(totals.exposure, 0) as population_share,
    schedules.exposure_by_age / nullif(schedules.exposure, 0) as mean_age,
    longevity.first_age,
    longevity.life_expectancy,
    longevity.life_expectancy_se,
    subgroups.direction
from schedules
inner join totals using (population, sex, year)
inner join {{ ref('dim_subgroup') }} as subgroups using (subgroup)
left join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
order by population, sex, subgroup, year
