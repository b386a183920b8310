with mean_rates as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year,
        form,
        avg(empirical_lar order by age) as empirical_lar,
        avg(model_lar order by age) as model_lar
    from {{ ref('aging_rates') }}
    where fit_status = 'ok' and age <= 95 and empirical_lar is not null and model_lar is not null
    group by all
),

years as (
    select
        mean_rates.*,
        fits.b,
        fits.deceleration_age
    from mean_rates
    inner join {{ ref('aging_fits') }} as fits
        using (population, sex, subgroup, cause_scheme, cause, year, form)
)

select
    population,
    sex,
    subgroup,
    years.cause_scheme,
    years.cause,
    segments.segment,
    segments.first_year,
    segments.last_year,
    segments.slope as life_expectancy_slope,
    count(*)::integer as years_fitted,
    avg(years.b order by years.year) as mean_b,
    avg(years.empirical_lar order by years.year) as mean_empirical_lar,
    avg(years.model_lar order by years.year) as mean_model_lar,
    count(years.deceleration_age)::integer as years_decelerating,
    avg(years.deceleration_age order by years.year) as mean_deceleration_age,
    if(
        years_decelerating >= 3,
        regr_slope(years.deceleration_age, years.year order by years.year),
        null
    ) as deceleration_age_slope
from {{ ref('life_expectancy_segments') }} as segments
inner join years using (population, sex, subgroup)
where years.year between segments.first_year and segments.last_year
group by population, sex, subgroup, cause_scheme, cause, segment, first_year, last_year, slope
order by population, sex, subgroup, cause_scheme, cause, segment
