{{ config(materialized='table') }}

with decades as (
    select
        population,
        sex,
        subgroup,
        year // 10 * 10 as year,
        age,
        age_width,
        sum(deaths) as deaths,
        sum(exposure) as exposure
    from {{ ref('mortalis', 'fct_mortality') }}
    where deaths is not null and exposure is not null
    group by all
)

select
    population,
    sex,
    subgroup,
    year as decade,
    ex as life_expectancy_at_65
from life_table(decades)
where age = 65
