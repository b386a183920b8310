-- One row for each year in which one series' forecast life expectancy overtakes another's.

with at_first_age as (
    select
        model,
        population,
        sex,
        subgroup,
        year,
        min(age) as age,
        arg_min(life_expectancy, age) as life_expectancy,
        max({{ doubt_of('forecasts', "concat_ws(', ', population, sex, subgroup)") }}) as doubt
    from {{ ref('forecast_life_expectancy') }} as forecasts
    group by all
),

-- A roll-up is never compared with its own members.
pairs as (
    select
        one.*,
        other.population as overtaken_population,
        other.sex as overtaken_sex,
        other.subgroup as overtaken_subgroup,
        other.doubt as overtaken_doubt,
        one.life_expectancy > other.life_expectancy as is_ahead
    from at_first_age as one
    inner join at_first_age as other using (model, year, age)
    where
        (one.sex = 'total') = (other.sex = 'total')
        and (one.subgroup = 'all') = (other.subgroup = 'all')
        and (one.population = other.population or {{ setting('coherent_over') }} = 'population')
        and (one.population != other.population)::integer
        + (one.sex != other.sex)::integer
        + (one.subgroup != other.subgroup)::integer = 1
)

select
    model,
    population,
    sex,
    subgroup,
    overtaken_population,
    overtaken_sex,
    overtaken_subgroup,
    year,
    age,
    life_expectancy,
    {{ verdict('doubt', 'overtaken_doubt') }}
from pairs
window
    pair as (
        partition by
            model, population, sex, subgroup,
            overtaken_population, overtaken_sex, overtaken_subgroup
        order by year
    )
qualify is_ahead and not lag(is_ahead) over pair
order by all
