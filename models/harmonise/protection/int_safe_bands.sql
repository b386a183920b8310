-- One row for each cell under min_cell_deaths, with its band of ages; NULL if it is withheld.
with bands as (
    select
        population,
        safe_age_bands(
            list(struct_pack(age, deaths, exposure, year, sex, subgroup)),
            min_cell_deaths := {{ setting('min_cell_deaths') }}
        ) as result
    from {{ ref('int_mortality') }}
    where {{ setting('min_cell_deaths') }} > 0
    group by population
)

select
    population,
    unnest(result, recursive := true)
from bands
