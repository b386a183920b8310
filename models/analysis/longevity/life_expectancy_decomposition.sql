with pairs as materialized (
    select
        *,
        row_number() over (order by comparison, source, target, cause_scheme) as pair
    from {{ ref('int_comparisons') }}
),

sides as (
    select
        pair,
        cause_scheme,
        unnest(['from', 'to']) as side,
        unnest([source, target], recursive := true)
    from pairs
),

reliability as (
    select
        pair,
        bool_and(is_reliable) as is_reliable
    from sides
    inner join {{ ref('longevity') }} using (population, sex, subgroup, year)
    group by pair
),

decomposed as (
    select
        pair,
        arriaga(list(struct_pack(side, cause, age, age_width, deaths, death_rate, ax))) as result
    from {{ ref('int_schedules') }}
    inner join sides using (population, sex, subgroup, year, cause_scheme)
    group by pair
),

parts as (
    select
        pair,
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
inner join pairs using (pair)
inner join reliability using (pair)
order by pair, cause, age
