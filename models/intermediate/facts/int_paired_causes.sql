{{ config(materialized='view') }}

select
    pairings.series_year,
    deaths.* exclude (sex, subgroup, unknown_was)
from {{ ref('int_deaths') }} as deaths
inner join {{ ref('int_pairings') }} as pairings using (source, dataset, population, sex, subgroup, year)
where pairings.layer = 'causes' and deaths.deaths is not null
