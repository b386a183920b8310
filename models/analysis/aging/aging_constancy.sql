-- One row for each test of Vaupel's hypothesis that everyone ages at one rate: across the years of
-- a cause, or across the causes of a year. Only fits that are `ok` count.

with estimates as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        form,
        year,
        is_smoothed,
        if(status = 'ok', b, null) as estimate,
        -- Unlike b_se, the interval allows for a gamma or c that ended on its bound.
        (b_upper_95 - b_lower_95) / (2 * 1.959964) as std_error
    from {{ ref('aging_fits') }}
    where b is not null
),

across_years as (
    select
        * exclude (year, estimate, std_error, is_smoothed),
        'years' as across,
        {{ span_of_fits('estimate is not null') }},
        meta_analysis(
            list(struct_pack(estimate, std_error, year, x := year / 10))
            filter (estimate is not null)
        ) as result
    from estimates
    group by all
    having count(*) > 1
),

across_causes as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        null::varchar as cause,
        form,
        'causes' as across,
        year as one_year,
        {{ span_of_fits('true') }},
        meta_analysis(list(struct_pack(estimate, std_error)) filter (estimate is not null))
            as result
    from estimates
    group by all
    having count(*) > 1
),

tests as (
    {{ tests_of_fits('across_years', 'across_causes', 2) }}
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    form,
    across,
    first_year,
    last_year,
    coalesce(estimates, 0) as estimates,
    mean as b,
    mean_lower_95 as b_lower_95,
    mean_upper_95 as b_upper_95,
    between_sd,
    q_statistic,
    p_value,
    slope as b_change_per_decade,
    slope_lower_95 as change_lower_95,
    slope_upper_95 as change_upper_95,
    slope_p_value as change_p_value,
    status,
    reason,
    is_reliable
from tests
order by population, sex, subgroup, cause_scheme, cause, form, across, first_year
