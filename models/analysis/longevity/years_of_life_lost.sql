-- A death costs the remaining life expectancy at the age it happens, in that year's own life table.

with losses as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        lead(ex, 1, 0) over (partition by population, sex, subgroup, year order by age) as next_ex,
        coalesce(ex + ax / age_width * (next_ex - ex), ex) as expectancy_lost,
        -- In a group that straddles 75, deaths count as spread evenly; in an open one, as unknown.
        case
            when age >= 75 then 0
            when age + age_width <= 75 then 75 - age - ax
            else (75 - age) ^ 2 / (2 * age_width)
        end as lost_before_75
    from {{ ref('life_tables') }}
),

totals as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        {{ exact_sum('deaths * expectancy_lost') }} as years_lost,
        if(
            count(lost_before_75) = count(*), {{ exact_sum('deaths * lost_before_75') }}, null
        ) as years_lost_before_75
    from {{ ref('int_all_series') }}
    inner join losses using (population, sex, subgroup, year, age)
    group by all
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    longevity.first_age,
    longevity.last_age,
    totals.deaths,
    totals.years_lost,
    totals.years_lost / nullif(totals.deaths, 0) as years_lost_per_death,
    100000 * totals.years_lost / nullif(totals.exposure, 0) as years_lost_per_100k,
    totals.years_lost_before_75,
    longevity.is_reliable
from totals
inner join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
order by population, sex, subgroup, cause_scheme, cause, year
