-- One row for each subgroup and year: its size, its age and its life expectancy.

{% set open_width = 5 %}

with schedules as (
    select
        population,
        sex,
        subgroup,
        year,
        bool_and(has_counts) as has_counts,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        {{ exact_sum('exposure * (age + coalesce(age_width, ' ~ open_width ~ ') / 2)') }}
            as exposure_by_age
    from {{ ref('int_series') }}
    where subgroup != 'all'
    group by all
),

totals as (
    select
        population,
        sex,
        year,
        if(bool_or(status = 'bad_counts'), null, {{ exact_sum('schedules.exposure') }}) as exposure
    from schedules
    left join {{ ref('longevity') }} using (population, sex, subgroup, year)
    group by all
)

select
    population,
    sex,
    subgroup,
    year,
    subgroups.subgroup_rank,
    {{ counted('schedules.deaths') }} as deaths,
    {{ counted('schedules.exposure') }} as exposure,
    {{ counted('schedules.exposure / nullif(totals.exposure, 0)') }} as population_share,
    {{ counted('schedules.exposure_by_age / nullif(schedules.exposure, 0)') }} as mean_age,
    longevity.first_age,
    longevity.life_expectancy,
    longevity.life_expectancy_se,
    subgroups.direction,
    longevity.status,
    longevity.reason,
    longevity.is_reliable,
    longevity.age_end
from schedules
inner join totals using (population, sex, year)
inner join {{ ref('dim_subgroup') }} as subgroups using (subgroup)
left join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
order by population, sex, subgroup, year
