-- One row for each count of deaths or exposure that the registers and spells give, in the
-- columns of raw.counts.
with register_files as (
    select
        population,
        min(file_id) as file_id
    from {{ ref('int_register_deflators') }}
    group by population
),

register_cells as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        cause_list,
        cause,
        people,
        deaths
    from {{ ref('int_affluence_cells') }}

    union all

    select
        population::varchar as population,
        sex::varchar as sex,
        subgroup::varchar as subgroup,
        year,
        age,
        if(died, cause_list, null)::varchar as cause_list,
        if(died, cause, null)::varchar as cause,
        count(*) as people,
        count_if(died) as deaths
    from {{ ref('int_register_years') }}
    where subgroup is not null
    group by all
),

cells as (
    select
        * exclude (people),
        (people - deaths / 2)::decimal(38, 11) as exposure
    from register_cells
    inner join register_files using (population)
    union all by name
    select * exclude (weighted_deaths, weighted_deaths_squares, weighted_exposure)
    from {{ ref('int_spell_cells') }}
),

-- Every series of a population gets the same years and ages, so that they can be added up.
extents as (
    select
        population,
        min(file_id) as file_id,
        list(distinct struct_pack(sex, subgroup)) as members,
        list(distinct year) as years,
        generate_series(min(age), max(age)) as ages
    from cells
    group by population
),

grid as (
    select
        extents.population,
        extents.file_id,
        members.member.sex,
        members.member.subgroup,
        years.year,
        ages.age
    from extents
    cross join unnest(extents.members) as members (member)
    cross join unnest(extents.years) as years (year)
    cross join unnest(extents.ages) as ages (age)
),

totals as (
    select
        grid.*,
        coalesce(sum(cells.deaths), 0)::double as deaths,
        coalesce(sum(cells.exposure), 0)::double as lived
    from grid
    left join cells using (population, sex, subgroup, year, age)
    group by all
),

-- A death on the first day at risk still needs some exposure: it gets half a day.
at_risk as (
    select
        * exclude (lived),
        if(lived > 0, lived, deaths * 0.5 / 365.25) as exposure
    from totals
),

-- A zero marks the causes as known, also for a series in which nobody died that year.
some_cause as (
    select
        population,
        year,
        min(age) as age,
        unnest(min(struct_pack(cause_list, cause)))
    from cells
    where cause is not null
    group by population, year
),

causes as (
    select * exclude (file_id, exposure) from cells
    where cause is not null
    union all by name
    select
        * exclude (file_id),
        0 as deaths
    from grid
    inner join some_cause using (population, year, age)
),

counts as (
    select * from at_risk
    unpivot (value for measure in (deaths, exposure))
    union all by name
    select
        causes.* exclude (deaths),
        extents.file_id,
        'deaths' as measure,
        sum(causes.deaths)::double as value
    from causes
    inner join extents using (population)
    group by all
)

select
    file_id,
    null::integer as line,
    'register' as source,
    population,
    sex,
    subgroup,
    year::integer as year,
    age::integer as age,
    1 as age_width,
    cause_list,
    cause,
    measure,
    value
from counts
