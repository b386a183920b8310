{% set stratum = 'source, dataset, population, subgroup, year' %}

with deaths as not materialized (
    select * from {{ ref('int_own_deaths') }}

    union all by name

    select * exclude (is_from_rate) from {{ ref('int_item_deaths') }}
    where dataset = 'all'
),

unknown as (
    select
        *,
        row_number() over () as unknown_id
    from deaths
    where (age is null or sex = 'unknown') and deaths != 0
),

known as (
    select * from deaths
    semi join unknown using ({{ stratum }})
    where sex != 'unknown' and deaths is not null
),

cells as (
    select
        {{ stratum }},
        sex,
        age,
        age_end,
        greatest({{ exact_sum('deaths') }}, 0) as of_any_cause
    from known
    group by all
),

sexes as (
    select
        {{ stratum }},
        sex,
        {{ exact_sum('of_any_cause') }} as of_any_cause
    from cells
    group by all
),

overlapping as (
    select
        {{ stratum }},
        unknown.unknown_id,
        unknown.cause_list,
        unknown.item,
        cells.sex,
        cells.age,
        cells.age_end,
        cells.of_any_cause
    from unknown
    inner join cells using ({{ stratum }})
    where
        unknown.sex in (cells.sex, 'unknown')
        and cells.age is not null
        and (unknown.age is null or (unknown.age < cells.age_end and cells.age < unknown.age_end))
),

targets as (
    select
        unknown_id,
        sex,
        age,
        overlapping.age_end,
        greatest(known.deaths, 0) as of_same_cause,
        of_any_cause
    from overlapping
    left join known using ({{ stratum }}, cause_list, item, sex, age)

    union all

    -- With no cell to follow, deaths keep their ages, or else span all ages.
    select
        unknown.unknown_id,
        coalesce(sexes.sex, 'total'),
        coalesce(unknown.age, 0),
        coalesce(unknown.age_end, {{ open_end() }}),
        0,
        coalesce(sexes.of_any_cause, 0)
    from unknown
    anti join overlapping using (unknown_id)
    left join sexes using ({{ stratum }})
    where unknown.sex in (sexes.sex, 'unknown')
),

weights as (
    select
        unknown_id,
        {{ exact_sum('of_same_cause') }} as same_cause,
        {{ exact_sum('of_any_cause') }} as any_cause,
        count(*) as cell_count
    from targets
    group by all
)

select
    {{ stratum }},
    targets.sex,
    targets.age,
    targets.age_end,
    unknown.cause_list,
    unknown.item,
    unknown.is_rest,
    unknown.deaths * case
        when same_cause > 1e-9 then of_same_cause / same_cause
        when any_cause > 1e-9 then of_any_cause / any_cause
        else 1 / cell_count
    end as deaths,
    if(unknown.age is null, 'age', 'sex') as unknown_was
from unknown
inner join targets using (unknown_id)
inner join weights using (unknown_id)
