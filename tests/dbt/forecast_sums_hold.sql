-- In every central forecast, causes sum to all causes and a roll-up lies between its members.
{% set cell = 'cause_scheme, cause, model, year, age, age_width' %}

with rates as not materialized (
    select * from {{ ref('forecast_rates') }}
),

schemes as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        model,
        year,
        age,
        age_width,
        sum(death_rate) as death_rate
    from rates
    where cause != 'all'
    group by all
),

all_causes as not materialized (
    select * from rates
    where cause = 'all'
),

-- Where causes end before all causes, their first forecast years are observed ones.
starts as (
    select
        population,
        sex,
        subgroup,
        model,
        min(year) as first_year,
        max(year) as last_year
    from all_causes
    group by all
),

unsummed as (
    select
        'causes do not sum to all causes' as fault,
        concat_ws(', ', population, sex, subgroup, schemes.cause_scheme, model, year, age) as place
    from schemes
    left join starts using (population, sex, subgroup, model)
    left join all_causes using (population, sex, subgroup, model, year, age)
    where
        year between coalesce(starts.first_year, year) and coalesce(starts.last_year, year)
        and (
            starts.first_year is null
            or (
                schemes.age_width is not distinct from all_causes.age_width
                and abs(schemes.death_rate / all_causes.death_rate - 1) > 1e-6
            )
        )
),

-- A hash stands for the roll-up's key. Should two collide, their exposures would not match.
memberships as (
    select
        hash(population, 'total', subgroup, {{ cell }}) as whole,
        true as pools_sexes,
        death_rate,
        exposure
    from rates
    where sex != 'total'
    union all
    select
        hash(population, sex, 'all', {{ cell }}) as whole,
        false as pools_sexes,
        death_rate,
        exposure
    from rates
    where subgroup != 'all'
),

ranges as (
    select
        whole,
        pools_sexes,
        min(death_rate) as lowest,
        max(death_rate) as highest,
        sum(exposure) as exposure
    from memberships
    group by all
),

-- Only where all series are forecast on one grid can every sum and every mean hold at once.
populations as (
    select
        population,
        model,
        count(last_year) = count(*)
        and min(last_year) = max(last_year)
        and min(first_age) = max(first_age) as is_regular
    from {{ ref('forecast_fits') }}
    group by all
),

-- The whole is the mean of the sexes. It is that of the subgroups too only if each sex's causes
-- have the same age intervals in every subgroup.
grids as (
    select
        population,
        cause_scheme,
        model,
        count(distinct [age, age_width]) = count(distinct age) as has_one_grid
    from rates
    where cause != 'all'
    group by all
),

-- A member with no forecast shows as exposure that the others do not account for.
outside as (
    select
        'roll-up is outside its members' as fault,
        concat_ws(', ', population, sex, subgroup, cause_scheme, cause, model, year, age) as place
    from rates
    inner join ranges on ranges.whole = hash(population, sex, subgroup, {{ cell }})
    inner join populations using (population, model)
    left join grids using (population, cause_scheme, model)
    where
        (populations.is_regular or (cause = 'all' and (ranges.pools_sexes or sex != 'total')))
        and (grids.has_one_grid or cause = 'all' or ranges.pools_sexes or sex != 'total')
        and abs(ranges.exposure / rates.exposure - 1) < 1e-12
        and rates.death_rate not between ranges.lowest * (1 - 1e-6) and ranges.highest * (1 + 1e-6)
)

select * from unsummed
union all
select * from outside
