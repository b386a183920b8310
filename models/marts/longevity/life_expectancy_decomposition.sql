with sides as (
    select
        *,
        unnest(['from', 'to']) as side,
        unnest([source, target], recursive := true)
    from {{ ref('int_comparisons') }}
),

decomposed as (
    select
        comparison,
        source,
        target,
        cause_scheme,
        bool_and(is_reliable) as is_reliable,
        arriaga(list(struct_pack(side, cause, age, age_width, schedules.deaths, death_rate, ax))) as result
    from sides
    inner join {{ ref('longevity') }} using (population, sex, subgroup, year)
    inner join {{ ref('int_schedules') }} as schedules
        using (population, sex, subgroup, year, cause_scheme)
    group by all
),

parts as (
    select
        * exclude (result),
        unnest(result, recursive := true)
    from decomposed
)

select
    comparison,
    source.population as from_population,
    source.sex as from_sex,
    source.subgroup as from_subgroup,
    source.year as from_year,
    target.population as to_population,
    target.sex as to_sex,
    target.subgroup as to_subgroup,
    target.year as to_year,
    cause_scheme,
    cause,
    age,
    age_width,
    contribution,
    gap,
    is_reliable,
    status,
    reason
from parts
order by all
