-- One row for each cause in each segment of a series' trend in life expectancy: how it aged then.
-- Only fits that are `ok` count.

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
    where age <= 95 and empirical_lar is not null and model_lar is not null
    group by all
),

years as (
    select
        mean_rates.*,
        fits.b,
        fits.deceleration_age,
        fits.empirical_deceleration_age,
        fits.status = 'ok' as is_used
    from mean_rates
    inner join {{ ref('aging_fits') }} as fits
        using (population, sex, subgroup, cause_scheme, cause, year, form)
),

means as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        segment,
        first_year,
        last_year,
        segments.slope as life_expectancy_slope,
        count(*) filter (is_used)::integer as years_fitted,
        avg(b order by year) filter (is_used) as mean_b,
        avg(empirical_lar order by year) filter (is_used) as mean_empirical_lar,
        avg(model_lar order by year) filter (is_used) as mean_model_lar,
        count(deceleration_age) filter (is_used)::integer as years_decelerating,
        avg(deceleration_age order by year) filter (is_used) as mean_deceleration_age,
        if(
            years_decelerating >= 3,
            regr_slope(deceleration_age, year order by year) filter (is_used),
            null
        ) as deceleration_age_slope,
        avg(empirical_deceleration_age order by year) filter (is_used)
            as mean_empirical_deceleration_age,
        count(*) as fits,
        max({{ doubt_of('segments', "'The segment'") }}) as segment_doubt
    from {{ ref('life_expectancy_segments') }} as segments
    inner join years using (population, sex, subgroup)
    where years.year between segments.first_year and segments.last_year
    group by population, sex, subgroup, cause_scheme, cause, segment, first_year, last_year, slope
)

select
    * exclude (fits, segment_doubt),
    {{ verdict('segment_doubt', doubt_of_fits('years_fitted', 'fits', 1)) }}
from means
order by population, sex, subgroup, cause_scheme, cause, segment
