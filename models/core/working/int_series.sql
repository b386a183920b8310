-- One row for each series, year and age group that the analyses read: the facts and their roll-ups.
-- Each year's ages are contiguous. A missing cell has no deaths and no exposure, and so no weight.

with cells as (
    select * from {{ ref('int_exposed_facts') }}
    union all by name
    select * from {{ ref('int_roll_ups') }}
),

years_with_gaps as (
    select {{ series_year() }}
    from cells
    group by all
    having sum(age_end - age) < max(age_end) - min(age)
),

gaps as (
    select
        {{ series_year() }},
        has_counts,
        age_end as gap_age,
        lead(age) over (partition by {{ series_year() }} order by age) as gap_end
    from cells
    semi join years_with_gaps using ({{ series_year() }})
    qualify gap_end > gap_age
),

-- A gap is cut as the series' other years are, so that it does not coarsen their common grid.
missing_ages as (
    select
        {{ series_year() }},
        has_counts,
        gap_age as age,
        gap_end
    from gaps

    union

    select
        population,
        sex,
        subgroup,
        gaps.year,
        gaps.has_counts,
        cells.age,
        gap_end
    from gaps
    inner join cells using (population, sex, subgroup)
    where cells.age > gap_age and cells.age < gap_end
),

filled as (
    select * from cells

    union all by name

    select
        {{ series_year() }},
        age,
        lead(age, 1, gap_end) over (partition by {{ series_year() }}, gap_end order by age)
            as age_end,
        0 as deaths,
        0 as exposure,
        has_counts
    from missing_ages
)

select
    {{ series_year() }},
    age,
    {{ age_width() }} as age_width,
    deaths,
    exposure,
    has_counts
from filled
order by population  -- so that a batch reads only its own stretch
