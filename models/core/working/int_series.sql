{% set series_year = 'population, sex, subgroup, year' %}

with facts as not materialized (
    select
        * exclude (death_rate, source, age_width),
        coalesce(age + age_width, {{ open_end() }}) as age_end
    from {{ ref('fct_mortality') }}
    -- A year with no ages at all serves no analysis.
    where exposure is not null and (age > 0 or age_width is not null)
),

series as (
    select distinct
        population,
        sex,
        subgroup
    from {{ ref('fct_mortality') }}
),

-- A roll-up needs all its members, whose weights sum to 1. The unranked join where they occur.
members as (
    select
        population,
        sex,
        subgroup,
        if(pools_sexes, 'total', sex) as pooled_sex,
        if(pools_subgroups, 'all', subgroup) as pooled_subgroup,
        pools_sexes::integer + 2 * pools_subgroups::integer as pooling,
        case
            when not pools_subgroups then 1
            when subgroup = 'affluence_unknown' then 0
            else 1 / count(*) filter (subgroup != 'affluence_unknown') over fellows
        end / if(pools_sexes, 2, 1) as weight
    from series
    cross join (
        values (true, false), (false, true), (true, true)
    ) as pooled (pools_sexes, pools_subgroups)
    where not (pools_sexes and sex = 'total') and not (pools_subgroups and subgroup = 'all')
    window fellows as (partition by population, sex, pooling)
),

pieces as not materialized (
    select
        facts.* replace (pooled_sex as sex, pooled_subgroup as subgroup),
        pooling,
        weight
    from facts
    inner join members using (population, sex, subgroup)
),

wide_cells as (
    {{ wide_cells('pieces', series_year) }}
),

rolled_up as (
    select
        pieces.population,
        pieces.sex,
        pieces.subgroup,
        pieces.year,
        coalesce(cell_age, pieces.age) as age,
        max(pieces.age_end) as age_end,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure
    from pieces
    left join wide_cells
        on
            (pieces.population, pieces.sex, pieces.subgroup, pieces.year)
            = (wide_cells.population, wide_cells.sex, wide_cells.subgroup, wide_cells.year)
            and pieces.age >= cell_age and pieces.age < cell_end
    group by
        pieces.population, pieces.sex, pieces.subgroup, pieces.year, pooling,
        coalesce(cell_age, pieces.age)
    having
        sum(weight * (pieces.age_end - pieces.age)) > max(pieces.age_end) - min(pieces.age) - 1e-6
),

cells as (
    select * from facts
    union all by name
    select * from rolled_up
),

broken_years as (
    select {{ series_year }}
    from cells
    group by all
    having sum(age_end - age) < max(age_end) - min(age)
),

gaps as (
    select
        {{ series_year }},
        cells.age_end as gap_age,
        lead(cells.age) over (partition by {{ series_year }} order by cells.age) as gap_end
    from cells
    semi join broken_years using ({{ series_year }})
    qualify gap_end > gap_age
),

-- A gap is cut as the series' other years are, so that it does not coarsen their common grid.
gap_starts as (
    select
        {{ series_year }},
        gap_age as age,
        gap_end
    from gaps

    union

    select
        gaps.* exclude (gap_age, gap_end),
        cells.age,
        gap_end
    from gaps
    inner join cells using (population, sex, subgroup)
    where cells.age > gap_age and cells.age < gap_end
),

-- Missing is not zero deaths: with no exposure either, the cell has no weight in a fit.
filled as (
    select * from cells

    union all by name

    select
        * exclude (gap_end),
        lead(age, 1, gap_end) over (partition by {{ series_year }}, gap_end order by age)
            as age_end,
        0 as deaths,
        0 as exposure
    from gap_starts
)

select
    {{ series_year }},
    age,
    if(age_end < {{ open_end() }}, age_end - age, null) as age_width,
    deaths,
    exposure
from filled
