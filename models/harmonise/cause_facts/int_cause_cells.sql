{% set cause_group = 'series_year, cause_scheme, cause_age' %}

with built as (
    select
        population,
        cause_scheme,
        icd_revision,
        is_partial,
        tells_ill_defined,
        -- Two sources' own lists have no cause in common.
        if(cause_scheme = 'source', source || dataset, '') as own_list,
        unnest(series_years, recursive := true)
    from {{ ref('int_scheme_support') }}
    where is_built
),

paired as not materialized (
    select * from {{ ref('int_paired_causes') }}
),

facts as (
    select
        facts.*,
        coalesce(age + age_width, {{ open_end() }}) as age_end
    from {{ ref('int_mortality') }} as facts
    semi join built
        on
            facts.series_year = built.series_year
            and facts.age < built.age_end
            and coalesce(age + age_width, {{ open_end() }}) > built.first_age
),

intervals as (
    select
        series_year,
        age,
        age_end
    from paired
    union all
    select
        series_year,
        age,
        age_end
    from facts
),

-- The age groups within which the causes' shares are known.
wide_cells as (
    {{ wide_cells('intervals', 'series_year') }}
),

grouped_facts as (
    select
        facts.*,
        coalesce(cell_age, age) as cause_age
    from facts
    left join wide_cells
        on facts.series_year = wide_cells.series_year and age >= cell_age and age < cell_end
),

fact_sums as (
    select
        series_year,
        cause_age,
        {{ exact_sum('deaths') }} as group_deaths,
        count(*) as group_cells
    from grouped_facts
    group by all
),

by_interval as (
    select
        series_year,
        cause_scheme,
        age,
        coalesce(cause, 'other') as cause,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum("if(chapter = 'ill_defined', deaths, 0)") }} as ill_defined
    from paired
    inner join built using (series_year)
    inner join {{ ref('int_item_causes') }} using (source, cause_list, item, is_rest, cause_scheme)
    group by all
),

-- Parts that exceed their total leave a negative rest, which counts as none.
listed as (
    select
        by_interval.series_year,
        cause_scheme,
        coalesce(cell_age, age) as cause_age,
        cause,
        greatest({{ exact_sum('deaths') }}, 0) as listed,
        least(greatest({{ exact_sum('ill_defined') }}, 0), listed) as ill_defined
    from by_interval
    left join wide_cells
        on by_interval.series_year = wide_cells.series_year and age >= cell_age and age < cell_end
    group by by_interval.series_year, cause_scheme, cause_age, cause
),

listed_sums as (
    select
        {{ cause_group }},
        {{ exact_sum('listed') }} as all_listed,
        {{ exact_sum('ill_defined') }} as all_ill_defined
    from listed
    group by all
),

-- `other` takes the deaths that a partial list leaves, and those of an age where none is listed.
age_groups as (
    select
        * exclude (all_listed, all_ill_defined, first_age, age_end),
        coalesce(listed_sums.all_listed, 0) as in_list,
        if(is_partial or in_list < 1e-9, greatest(group_deaths - in_list, 0), 0) as unlisted,
        in_list + unlisted as counted,
        coalesce(all_ill_defined, 0) as ill_defined_sum,
        {{ setting('redistribute_ill_defined') }} and counted - ill_defined_sum > 1e-9
            as is_redistributed
    from fact_sums
    inner join built using (series_year)
    left join listed_sums using ({{ cause_group }})
),

-- Each cause that occurs in a population has a row in all its cells, as has `other` if a
-- comparability ratio may need it.
causes as (
    select distinct
        population,
        cause_scheme,
        own_list,
        cause
    from listed
    inner join built using (series_year, cause_scheme)
    where listed > 1e-9

    union

    select
        population,
        cause_scheme,
        own_list,
        'other' as cause
    from age_groups
    where
        cause_scheme != 'source'
        or unlisted > 0
        or cause_scheme in (select cause_scheme from {{ ref('stg_comparability_ratios') }})
),

shares as (
    select
        *,
        coalesce(listed, 0) + if(cause = 'other', unlisted, 0) as own,
        if(
            is_redistributed,
            (own - coalesce(ill_defined, 0)) * counted / (counted - ill_defined_sum),
            own
        ) as adjusted
    from age_groups
    inner join causes using (population, cause_scheme, own_list)
    left join listed using ({{ cause_group }}, cause)
),

scaled as (
    select
        *,
        if(abs(deaths - counted) <= 1e-9 * counted, 1, deaths / counted) as scale,
        if(group_deaths > 0, deaths / group_deaths, 1 / group_cells) as part_of_group
    from shares
    inner join grouped_facts using (series_year, population, cause_age)
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    age_width,
    adjusted * scale as deaths,
    if(is_partial, own, coalesce(listed, 0)) * part_of_group as deaths_unadjusted,
    if(tells_ill_defined, coalesce(ill_defined, 0) * scale, null) as ill_defined_deaths,
    exposure,
    icd_revision,
    cause_age
from scaled
