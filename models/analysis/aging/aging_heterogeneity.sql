with fits as (
    select *
    from {{ ref('aging_fits') }}
    where status = 'ok' and form = 'closed' and rate_at_80 > 0
),

-- x counts halvings of mortality, so the hypothesis expects a positive slope.
later as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        'later_as_mortality_falls' as prediction,
        min(year) as first_year,
        max(year) as last_year,
        meta_analysis(
            list(struct_pack(estimate := deceleration_age, x := -log2(rate_at_80), year))
        ) as result
    from fits
    where deceleration_age is not null
    group by all
    having count(*) >= 4
),

-- A cause counts once, however many years it has.
causes as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        min(year) as first_year,
        max(year) as last_year,
        avg(slowing_at_90 order by year) as slowing,
        avg(log2(rate_at_80) order by year) as doublings
    from fits
    group by all
),

weaker as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        null::varchar as cause,
        'weaker_for_rarer_causes' as prediction,
        min(first_year) as first_year,
        max(last_year) as last_year,
        meta_analysis(list(struct_pack(estimate := slowing, x := doublings))) as result
    from causes
    group by population, sex, subgroup, cause_scheme
    having count(*) >= 4
),

results as (
    select * from later
    union all by name
    select * from weaker
),

tests as (
    select
        * exclude (result),
        unnest(result, recursive := true)
    from results
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    prediction,
    first_year,
    last_year,
    estimates,
    slope,
    slope_lower_95 as lower_95,
    slope_upper_95 as upper_95,
    slope_p_value as p_value,
    case
        when slope_lower_95 > 0 then 'supported'
        when slope_upper_95 < 0 then 'contradicted'
        else 'undecided'
    end as verdict
from tests
order by population, sex, subgroup, cause_scheme, cause, prediction
