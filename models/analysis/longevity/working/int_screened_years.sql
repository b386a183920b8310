{{ config(materialized='batched') }}

-- One row for each series and year: whether its counts can be believed, and how fast its open age
-- group grows. A life table sees one year; this gives it what only the whole series can show.

with screened as (
    select
        population,
        subgroup,
        bool_and(has_counts) as has_counts,
        unnest(
            screening(list(struct_pack(sex, year, age, age_width, deaths, exposure))),
            recursive := true
        )
    from {{ ref('int_series') }}
    where {{ in_batch('population') }}
    group by population, subgroup
),

-- Published rates come with nominal counts, which cannot tell a fault from chance.
doubts as (
    select
        *,
        if(has_counts or status = 'incomplete', {{ doubt_of() }}, null) as own_doubt
    from screened
),

-- All subgroups together inherit the doubts of each. Nobody belongs to the unranked for long.
inherited as (
    select
        *,
        max(
            if(own_doubt is null, null, {{ doubt_of(source="'In subgroup ' || subgroup") }})
        ) filter (
            where subgroup not in ('all', 'affluence_unknown') and status != 'incomplete'
        ) over (partition by population, sex, year) as members_doubt
    from doubts
)

select
    population,
    sex,
    subgroup,
    year,
    if(has_counts, open_growth, null) as open_growth,
    {{ verdict("coalesce(own_doubt, if(subgroup = 'all', members_doubt, null))") }}
from inherited
