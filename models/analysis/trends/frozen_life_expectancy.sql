-- One row for each series and year: life expectancy had old-age rates stayed at one year's.
-- With rates frozen from age x, those who reach it live the frozen year's e(x), not their own:
-- e = e(first age) + l(x) (frozen e(x) - e(x)) / radix.

with tables as (
    select *
    from {{ ref('longevity') }}
    where life_expectancy is not null
),

-- A series that lacks the year asked for takes its nearest with sound counts, the later of two.
frozen_tables as (
    select *
    from tables
    qualify row_number() over (
        partition by population, sex, subgroup
        order by
            {{ has_doubtful_counts() }} asc,
            abs(year - {{ setting('frozen_at_year') }}) asc,
            year desc
    ) = 1
),

frozen_ages as (
    select
        population,
        sex,
        subgroup,
        last_age,
        age,
        year as frozen_at_year,
        ex as frozen_ex,
        {{ doubt_of('frozen_tables', "'In ' || year") }} as frozen_doubt
    from frozen_tables
    inner join {{ ref('life_tables') }} using (population, sex, subgroup, year)
    where age >= {{ setting('frozen_from_age') }}
),

-- The freeze begins at the first such age that starts an interval in both years.
changes as (
    select
        population,
        sex,
        subgroup,
        year,
        frozen_at_year,
        frozen_doubt,
        last_age as frozen_last_age,
        min(age) as frozen_from_age,
        arg_min(lx * (ex - frozen_ex) / 100000, age) as years_gained
    from {{ ref('life_tables') }}
    inner join frozen_ages using (population, sex, subgroup, age)
    where year >= frozen_at_year
    group by all
)

select
    population,
    sex,
    subgroup,
    year,
    first_age,
    last_age,
    frozen_from_age,
    frozen_at_year,
    life_expectancy,
    life_expectancy - years_gained as frozen_life_expectancy,
    years_gained,
    {{ verdict(
        doubt_of('tables'), 'if(frozen_doubt.status != tables.status, frozen_doubt, null)'
    ) }},
    last_age as age_end
from tables
inner join changes using (population, sex, subgroup, year)
where last_age is not distinct from frozen_last_age
order by population, sex, subgroup, year
