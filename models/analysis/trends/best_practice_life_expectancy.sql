-- One row for each population, sex and year: its rank by life expectancy at birth. Whole
-- populations compete, with reliable tables. One that is open too young could lead by its bias.

{% set lowest_open_age = 80 %}

-- Where some populations are small, chance would pick the leader, so all are ranked on the
-- estimates that borrow from each other.
with entrants as (
    select
        population,
        sex,
        subgroup,
        year,
        borrowed.life_expectancy is not null as is_borrowed,
        coalesce(borrowed.life_expectancy, direct.life_expectancy) as life_expectancy,
        if(is_borrowed, borrowed.status, direct.status) as status,
        if(is_borrowed, borrowed.reason, direct.reason) as reason
    from {{ ref('longevity') }} as direct
    left join {{ ref('small_area_longevity') }} as borrowed using (population, sex, subgroup, year)
    where
        subgroup = 'all' and direct.first_age = 0 and direct.open_age >= {{ lowest_open_age }}
        and if(is_borrowed, borrowed.is_reliable, direct.is_reliable)
)

select
    population,
    sex,
    subgroup,
    year,
    life_expectancy,
    (rank() over best_first)::integer as rank,
    (count(*) over (partition by sex, year))::integer as populations,
    first_value(population) over best_first as leader,
    first_value(life_expectancy) over best_first as best_practice,
    best_practice - life_expectancy as years_behind,
    status,
    reason,
    true as is_reliable,
    is_borrowed
from entrants
window best_first as (partition by sex, year order by life_expectancy desc, population asc)
order by population, sex, year
