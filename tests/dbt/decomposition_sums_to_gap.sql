-- The parts of every comparison sum to the gap between its two life tables, and none is absent.

with totals as (
    select
        comparison,
        cause_scheme,
        (from_population, from_sex, from_subgroup, from_year) as source,
        (to_population, to_sex, to_subgroup, to_year) as target,
        min(age) as age,
        sum(contribution) as total,
        bool_or(contribution is not null or is_reliable) as is_decomposed
    from {{ ref('life_expectancy_decomposition') }}
    group by all
),

expectancies as (
    select
        (population, sex, subgroup, year) as place,
        age,
        ex
    from {{ ref('life_tables') }}
)

select *
from {{ ref('int_comparisons') }}
left join totals using (comparison, cause_scheme, source, target)
left join expectancies as earlier on source = earlier.place and totals.age = earlier.age
left join expectancies as later on target = later.place and totals.age = later.age
where
    totals.is_decomposed is not false
    and not coalesce(
        abs(totals.total - (later.ex - earlier.ex)) < 1e-10 * (later.ex + earlier.ex), false
    )
