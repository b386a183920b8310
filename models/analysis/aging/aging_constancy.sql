with estimates as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        form,
        year,
        b as estimate,
        -- Unlike b_se, the interval allows for a gamma or c that ended on its bound.
        (b_upper_95 - b_lower_95) / (2 * 1.959964) as std_error
    from {{ ref('aging_fits') }}
    where status = 'ok'
),

across_years as (
    select
        * exclude (year, estimate, std_error),
        'years' as across,
        min(year) as first_year,
        max(year) as last_year,
        meta_analysis(list(struct_pack(estimate, std_error, year, x := year / 10))) as result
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
        year as first_year,
        year as last_year,
        meta_analysis(list(struct_pack(estimate, std_error))) as result
    from estimates
    group by all
    having count(*) > 1
),

results as (
    select * from across_years
    union all by name
    select * from across_causes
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
    form,
    across,
    first_year,
    last_year,
    estimates,
    mean as b,
    mean_lower_95 as b_lower_95,
    mean_upper_95 as b_upper_95,
    between_sd,
    q_statistic,
    p_value,
    slope as b_change_per_decade,
    slope_lower_95 as change_lower_95,
    slope_upper_95 as change_upper_95,
    slope_p_value as change_p_value
from tests
order by population, sex, subgroup, cause_scheme, cause, form, across, first_year
