{{ config(materialized='ephemeral') }}

-- One row for each published cell: the input's own, or under min_cell_deaths a band of ages.
select
    population,
    sex,
    subgroup,
    year,
    age,
    age_width,
    deaths,
    exposure,
    source
from {{ ref('int_mortality') }}
where {{ setting('min_cell_deaths') }} = 0

union all

select
    population,
    sex,
    subgroup,
    year,
    min(age),
    if(count(cells.age_width) = count(*), max(age + cells.age_width) - min(age), null),
    -- A fraction would show how deaths of unknown age were spread, and so the hidden counts.
    round({{ exact_sum('cells.deaths') }}),
    if(count(cells.exposure) = count(*), {{ exact_sum('cells.exposure') }}, null),
    min(cells.source)
from {{ ref('int_mortality') }} as cells
inner join {{ ref('int_safe_bands') }} as bands using (population, sex, subgroup, year, age)
where bands.band is not null
group by population, sex, subgroup, year, bands.band
