-- One row for each population, sex and year: its rank by life expectancy at birth. Whole populations
-- compete, with reliable tables. One that is open too young could take the lead by its bias alone.

{% set lowest_open_age = 80 %}

with entrants as (
    select *
    from {{ ref('longevity') }}
    where subgroup = 'all' and first_age = 0 and open_age >= {{ lowest_open_age }} and is_reliable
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
    is_reliable
from entrants
window best_first as (partition by sex, year order by life_expectancy desc, population asc)
order by population, sex, year
