{{ config(materialized='batched') }}

-- One row for each series, year and age: the life table of the smoothed rates. The rates go in as
-- the deaths that they imply, so that the table is closed as those of life_tables are.

with smoothed as not materialized (
    select * from {{ ref('smoothed_rates') }}
    where cause_scheme = 'all'
),

counts as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        observed.age_width,
        observed.exposure,
        observed.has_counts,
        screened.open_growth,
        if(observed.exposure > 0, smoothed.death_rate * observed.exposure, 0) as deaths,
        -- A vague rate at an age with few deaths moves a life table little.
        greatest(
            if(smoothed.status = 'imprecise', null, {{ doubt_of('smoothed') }}),
            {{ doubt_of('screened') }}
        ) as doubt
    from {{ ref('int_series') }} as observed
    left join {{ ref('int_screened_years') }} as screened using (population, sex, subgroup, year)
    left join smoothed using (population, sex, subgroup, year, age)
    where {{ in_batch('population') }}
    qualify count(smoothed.death_rate) over (partition by population, sex, subgroup, year) > 0
),

results as (
    select
        population,
        subgroup,
        year,
        life_table(
            list(struct_pack(
                sex, age, age_width, deaths, exposure, has_counts, open_growth,
                counts_status := 'ok'  -- the counts were screened before they were smoothed
            )),
            infant_rule := {{ setting('infant_rule') }},
            within_interval := {{ setting('within_interval') }},
            old_age_smoothing := {{ setting('old_age_smoothing') }}
        ) as result
    from counts
    group by all
),

life_tables as (
    select
        * exclude (result),
        unnest(result.life_table, recursive := true)
    from results
),

judged as (
    select
        * exclude (result),
        unnest(result.longevity, recursive := true)
    from results
),

doubts as (
    select
        population,
        sex,
        subgroup,
        year,
        max(doubt) as of_rates
    from counts
    group by all
)

select
    population,
    sex,
    subgroup,
    year,
    life_tables.age,
    life_tables.age_width,
    life_tables.mx,
    life_tables.qx,
    life_tables.lx,
    life_tables.dx,
    life_tables.ex,
    {{ verdict(doubt_of('judged'), 'doubts.of_rates') }}
from life_tables
inner join judged using (population, sex, subgroup, year)
inner join doubts using (population, sex, subgroup, year)
order by population, sex, subgroup, year, life_tables.age
