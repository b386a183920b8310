-- One row for each cell by cause that a comparability ratio covers: a published one, one estimated
-- from a break, or the user's own. Ratios that overlap multiply. NULL in a ratio's column means
-- any.

with schemes as (
    select * from {{ ref('int_schemes') }}
),

-- A chapter's ratio applies to every cause within the chapter, as coded before ICD-10.
published as (
    select
        ratios.*,
        causes.cause_scheme,
        causes.cause,
        [8, 9] as revisions
    from {{ ref('published_ratios') }} as ratios
    inner join schemes as chapters
        on chapters.cause_scheme = 'chapter' and ratios.chapter = chapters.cause
    inner join schemes as causes on list_has_all(chapters.categories, causes.categories)
    where {{ setting('comparability_ratios') }} = 'published'
),

estimated as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year - 1 as last_year,
        ratio,
        'cause_breaks' as study
    from {{ ref('int_cause_breaks') }}
    where {{ setting('comparability_ratios') }} = 'estimated' and is_break and cause != 'other'
),

ratios as (
    select * from published
    union all by name
    select * from estimated
    union all by name
    select
        *,
        {{ setting('comparability_ratios') }} as study
    from {{ ref('stg_comparability_ratios') }}
),

populations as (
    select distinct population from {{ ref('int_tabulations') }}
),

by_population as (
    select ratios.* replace (populations.population as population)
    from ratios
    inner join populations on (ratios.population = populations.population) is not false
)

select
    cells.population,
    cells.sex,
    cells.subgroup,
    cells.cause_scheme,
    cells.cause,
    cells.year,
    cells.age,
    product(ratios.ratio order by ratios.ratio) as ratio,
    min(ratios.study) as study
from {{ ref('int_cause_cells') }} as cells
inner join by_population as ratios using (population, cause_scheme, cause)
where
    cells.cause != 'other'
    and (cells.sex = ratios.sex) is not false
    and (cells.subgroup = ratios.subgroup) is not false
    and (cells.year >= ratios.first_year) is not false
    and (cells.year <= ratios.last_year) is not false
    and (cells.age >= ratios.first_age) is not false
    and (cells.age <= ratios.last_age) is not false
    and (cells.icd_revision in ratios.revisions) is not false
group by all
