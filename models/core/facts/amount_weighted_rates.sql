-- One row for each population, sex, year and band of ages of spells that have a weight. The band
-- has five deaths or more, since the weighted count of one death is that person's amount.
with weighted as (
    select population from {{ ref('int_spell_cells') }}
    where weighted_exposure is not null
),

facts as (
    select * from {{ ref('fct_mortality') }}
    semi join weighted using (population)
),

by_lives as (
    select
        population,
        sex,
        year,
        age,
        max(age_width) as age_width,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure
    from facts
    group by population, sex, year, age
),

-- The join leaves out what min_cell_deaths withholds.
by_amounts as (
    select
        population,
        sex,
        year,
        facts.age,
        sum(cells.weighted_deaths) as lost,
        sum(cells.weighted_deaths_squares) as lost_squares,
        sum(cells.weighted_exposure) as at_risk
    from {{ ref('int_spell_cells') }} as cells
    asof inner join facts using (population, sex, subgroup, year, age)
    group by all
),

pooling as (
    select
        population,
        safe_age_bands(list(struct_pack(age, deaths, year, sex)), min_cell_deaths := 5) as result
    from by_lives
    group by population
),

bands as (
    select
        population,
        unnest(result, recursive := true)
    from pooling
),

pooled as (
    select
        population,
        sex,
        year,
        min(age) as first_age,
        if(count(age_width) = count(*), max(age + age_width) - min(age), null) as age_width,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure,
        sum(lost)::double as lost,
        sum(lost_squares)::double as lost_squares,
        nullif(sum(at_risk), 0)::double as at_risk
    from by_lives
    inner join bands using (population, sex, year, age)
    left join by_amounts using (population, sex, year, age)
    where bands.band is not null
    group by population, sex, year, bands.band
)

select
    population,
    sex,
    year,
    first_age as age,
    age_width::integer as age_width,
    deaths,
    exposure,
    deaths / nullif(exposure, 0) as death_rate,
    lost / at_risk as weighted_death_rate,
    sqrt(lost_squares) / at_risk as weighted_death_rate_se
from pooled
order by population, sex, year, age
