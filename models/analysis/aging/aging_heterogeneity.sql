-- One row for each series, cause and prediction of the hypothesis that aging seems to slow because
-- the frail die first. Only fits that are `ok` count.

with fits as (
    select
        *,
        status = 'ok' as is_used
    from {{ ref('aging_fits') }}
    where form = 'closed' and rate_at_80 > 0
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
        {{ span_of_fits('is_used') }},
        meta_analysis(
            list(struct_pack(estimate := deceleration_age, x := -log2(rate_at_80), year))
            filter (is_used)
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
        bool_or(is_smoothed) as is_smoothed,
        avg(slowing_at_90 order by year) filter (is_used) as slowing,
        avg(log2(rate_at_80) order by year) filter (is_used) as doublings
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
        count(*) as fits,
        bool_or(is_smoothed) as is_smoothed,
        meta_analysis(
            list(struct_pack(estimate := slowing, x := doublings)) filter (slowing is not null)
        ) as result
    from causes
    group by population, sex, subgroup, cause_scheme
    having count(*) >= 4
),

tests as (
    {{ tests_of_fits('later', 'weaker', 4) }}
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
    coalesce(estimates, 0) as estimates,
    slope,
    slope_lower_95 as lower_95,
    slope_upper_95 as upper_95,
    slope_p_value as p_value,
    case
        when estimates < 4 then 'undecided'
        when slope_lower_95 > 0 then 'supported'
        when slope_upper_95 < 0 then 'contradicted'
        else 'undecided'
    end as verdict,
    status,
    reason,
    is_reliable
from tests
order by population, sex, subgroup, cause_scheme, cause, prediction
