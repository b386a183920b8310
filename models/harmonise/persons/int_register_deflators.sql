{{ config(database='scratch') }}

-- One row for each population and year of a register's amounts, with the factor that puts them
-- in the base year's prices.
with years as (
    select
        register,
        population,
        amounts_year as year,
        min(file_id) as file_id,
        bool_or(subgroup is null) as is_ranked
    from {{ ref('stg_register') }}
    group by all
),

-- A population's own index comes before one that names no population.
prices as (
    select distinct
        years.population,
        prices.year,
        prices.cpi
    from years
    inner join {{ ref('stg_prices') }} as prices
        on years.population = coalesce(prices.population, years.population)
    qualify
        prices.population is not null
        or count(prices.population) over (partition by years.population) = 0
),

-- Ranks do not depend on the base year, so the nearest one serves if the index lacks it.
bases as (
    select
        population,
        first(year order by abs(year - {{ setting('price_base_year') }}), year) as base_year,
        first(cpi order by abs(year - {{ setting('price_base_year') }}), year) as base_cpi
    from prices
    group by population
)

select
    years.*,
    bases.base_year,
    case
        when bases.base_cpi is null or not years.is_ranked then 1
        when prices.cpi is not null then bases.base_cpi / prices.cpi
        else {{ refuse(
            "'The price index (year, cpi) lacks ' || years.year || ', a year of the register of '"
            ~ " || years.population || '. Add that year to the file.'"
        ) }}
    end as deflator
from years
left join bases using (population)
left join prices using (population, year)
