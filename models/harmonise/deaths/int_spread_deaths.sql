-- One row for each count of unknown age or sex and each cell that it could belong to. It is shared
-- as the same cause's known deaths are, or else as all known deaths are, or else evenly.

{% set stratum = 'source, tabulation, population, subgroup, year' %}

with unknown as (
    select
        *,
        row_number() over () as unknown_id,
        -- Parts above their group leave a negative residual, which must go where they go.
        min(deaths) over (partition by {{ stratum }}, sex, age)
        < -{{ threshold('rounded_deaths') }} as is_overcounted
    from {{ ref('int_tabulated_deaths') }}
    where (age is null or sex = 'unknown') and deaths != 0
),

known as (
    select * from {{ ref('int_tabulated_deaths') }}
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

possible_cells as (
    select
        cells.*,
        unknown.unknown_id,
        unknown.cause_list,
        unknown.code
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
        possible_cells.age_end,
        greatest(known.deaths, 0) as of_same_cause,
        of_any_cause
    from possible_cells
    left join known using ({{ stratum }}, cause_list, code, sex, age)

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
    anti join possible_cells using (unknown_id)
    left join sexes using ({{ stratum }})
    where unknown.sex in (sexes.sex, 'unknown')
),

target_sums as (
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
    unknown.code,
    unknown.is_residual,
    unknown.deaths * case
        when same_cause > {{ threshold('negligible') }} and not is_overcounted
            then of_same_cause / same_cause
        when any_cause > {{ threshold('negligible') }} then of_any_cause / any_cause
        else 1 / cell_count
    end as deaths,
    if(unknown.age is null, 'age', 'sex') as unknown_was,
    unknown.sex = 'unknown' as is_sexless
from unknown
inner join targets using (unknown_id)
inner join target_sums using (unknown_id)
