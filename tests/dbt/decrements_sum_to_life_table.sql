-- At every age, the causes of a scheme share out exactly the life table's deaths.

with totals as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        year,
        age,
        sum(dx) as total
    from {{ ref('multiple_decrement_tables') }}
    group by all
),

schemes as (
    select distinct
        population,
        sex,
        subgroup,
        cause_scheme,
        year
    from {{ ref('cause_deleted_life_expectancy') }}
    where death_probability is not null
)

select *
from schemes
inner join {{ ref('life_tables') }} using (population, sex, subgroup, year)
full join totals using (population, sex, subgroup, cause_scheme, year, age)
where not coalesce(abs(total - dx) < 1e-6, false)
