-- One row for each chosen tabulation and age group, on the finest grid that its deaths, its
-- exposures and the series' other years all fit. Deaths are NULL if any part of the group is
-- missing, and exposure is NULL unless it covers the whole group.

with chosen as (
    select * from {{ ref('int_tabulations') }}
    where is_chosen
),

counts as (
    select * from {{ ref('int_chosen_counts') }}
),

coarse_years as (
    select distinct tabulation_id
    from counts
    where if(
        age_end = {{ open_end() }},
        age < {{ threshold('coarse_open_age') }},
        age_end - age > {{ threshold('coarse_width') }}
    )
),

-- The years of one series and source share a grid. Coarse years share another, and spare the rest.
grids as (
    select
        tabulation_id,
        dense_rank() over (
            order by
                source, population, sex, subgroup, is_ageless,
                tabulation_id in (select tabulation_id from coarse_years),
                if({{ setting('age_grid') }} = 'yearly', year, 0)
        ) as grid
    from chosen
),

intervals as (
    select
        grid,
        age,
        age_end
    from counts
    inner join grids using (tabulation_id)
    union all
    select
        grid,
        {{ setting('open_age') }}::integer,
        {{ open_end() }}
    from grids
),

age_groups as (
    {{ common_age_groups('intervals', 'grid') }}
),

-- The top group keeps a year's own bounds, so that data that stop at a closed age stay closed.
cells as (
    select
        tabulation_id,
        if(min(group_end) < {{ open_end() }}, min(group_age), min(age)) as age,
        if(min(group_end) < {{ open_end() }}, min(group_end), max(age_end)) as age_end,
        if(bool_or(is_missing), null, greatest({{ exact_sum('deaths') }}, 0)) as deaths,
        {{ exact_sum('exposure') }} as exposure,
        sum(ages_covered) as ages_covered,
        count(is_missing) = 0 as is_unlisted
    from counts
    inner join grids using (tabulation_id)
    left join age_groups
        on grids.grid = age_groups.grid and counts.age >= group_age and counts.age < group_end
    group by tabulation_id, coalesce(group_age, counts.age)
)

select
    tabulation_id,
    source,
    {{ series_year() }},
    age,
    cells.age_end,
    cells.deaths,
    if({{ covers('ages_covered', 'cells.age_end - age') }}, exposure, null) as exposure,
    is_unlisted,
    is_all_causes,
    has_counts
from cells
inner join chosen using (tabulation_id)
