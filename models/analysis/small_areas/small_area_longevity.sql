-- One row for each series and year: life expectancy that borrows strength from similar series.
-- Populations borrow from populations and subgroups from subgroups, where some of them are thin.

with yearly as (
    select
        population,
        sex,
        subgroup,
        sum(deaths) as deaths
    from {{ ref('int_series') }}
    where has_counts and subgroup != 'affluence_unknown'
    group by population, sex, subgroup, year
),

borrowers as (
    select
        population,
        sex,
        subgroup
    from yearly
    group by population, sex, subgroup
    window peers as (partition by sex, subgroup = 'all')
    qualify
        count(*) over peers > 1
        and min(median(deaths)) over peers < {{ setting('small_area_deaths') }}
),

results as (
    select
        sex,
        small_area_longevity(
            list(struct_pack(
                population, subgroup, year, age, age_width, deaths, exposure, sex,
                counts_status := nullif(screened.status, 'incomplete'),
                counts_reason := screened.reason
            )),
            infant_rule := {{ setting('infant_rule') }},
            within_interval := {{ setting('within_interval') }},
            old_age_smoothing := {{ setting('old_age_smoothing') }},
            with_direct := false
        ) as result
    from {{ ref('int_series') }}
    semi join borrowers using (population, sex, subgroup)
    left join {{ ref('int_screened_years') }} as screened using (population, sex, subgroup, year)
    where has_counts
    group by sex, subgroup = 'all'
),

estimates as (
    select
        sex,
        unnest(result, recursive := true)
    from results
)

select
    population,
    sex,
    subgroup,
    estimates.* exclude (population, sex, subgroup) replace (
        direct.life_expectancy as direct_life_expectancy,
        direct.lower_95 as direct_lower_95,
        direct.upper_95 as direct_upper_95,
        direct.status as direct_status
    )
from estimates
left join {{ ref('longevity') }} as direct using (population, sex, subgroup, year)
order by population, sex, subgroup, year
