{{ config(materialized='batched') }}

-- One row for each pair of life tables, cause and age: its part in their gap in life expectancy.

{% set table_name = "concat_ws(', ', population, sex, nullif(subgroup, 'all'), year)" %}

with pairs as materialized (
    select
        *,
        row_number() over (order by source.population, comparison, source, target, cause_scheme)
            as pair
    from {{ ref('int_comparisons') }}
    where {{ in_batch('source.population') }}
),

sides as (
    select
        pair,
        cause_scheme,
        unnest(['from', 'to']) as side,
        unnest([source, target], recursive := true)
    from pairs
),

doubts as (
    select
        pair,
        max({{ doubt_of(source=table_name) }}) as table_doubt
    from sides
    inner join {{ ref('longevity') }} using (population, sex, subgroup, year)
    group by pair
),

decomposed as (
    select
        pair,
        max(cause_doubt) as cause_doubt,
        arriaga(list(struct_pack(side, cause, age, age_width, deaths, death_rate, ax))) as result
    from {{ ref('int_schedules') }}
    inner join sides using (population, sex, subgroup, year, cause_scheme)
    -- Only the user's own comparisons can reach into another population.
    where {{ in_batch('population') }} or {{ literal(var('comparisons') | length > 0) }}
    group by pair
),

parts as (
    select
        pair,
        unnest(result, recursive := true)
    from decomposed
),

-- A pair is decomposed whole or not at all.
outcomes as (
    select
        pair,
        cause_doubt,
        unnest(result[1])
    from decomposed
),

-- Materialized, or DuckDB would work out each verdict again for every age.
verdicts as materialized (
    select
        pair,
        {{ verdict(
            'if(contribution is null, ' ~ doubt_of('outcomes') ~ ', null)',
            'table_doubt',
            doubt('cause_doubt is not null', 'ill_defined', 'cause_doubt')
        ) }}
    from outcomes
    inner join doubts using (pair)
)

select
    comparison,
    source.population as from_population,
    source.sex as from_sex,
    source.subgroup as from_subgroup,
    source.year as from_year,
    target.population as to_population,
    target.sex as to_sex,
    target.subgroup as to_subgroup,
    target.year as to_year,
    cause_scheme,
    cause,
    age,
    age_width,
    contribution,
    gap,
    verdicts.status,
    verdicts.reason,
    verdicts.is_reliable
from parts
inner join pairs using (pair)
inner join verdicts using (pair)
order by pair, cause, age
