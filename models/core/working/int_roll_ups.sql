{{ config(materialized='ephemeral') }}

-- One row for each year and age group of both sexes together, of all subgroups together, and of
-- both. A roll-up exists only where every part has the whole group, on the grid that all of them
-- fit. Rates alone have no roll-up, since nothing says how large the parts are.

with series as (
    select distinct
        population,
        sex,
        subgroup
    from {{ ref('fct_mortality') }}
),

kinds (sums_sexes, sums_subgroups) as (
    values (true, false), (false, true), (true, true)
),

-- The weights of a roll-up's parts sum to 1. People of unknown affluence join where they occur.
parts as (
    select
        *,
        if(sums_sexes, 'total', sex) as whole_sex,
        if(sums_subgroups, 'all', subgroup) as whole_subgroup,
        case
            when not sums_subgroups then 1
            when subgroup = 'affluence_unknown' then 0
            else 1 / count(*) filter (subgroup != 'affluence_unknown') over subgroups
        end / if(sums_sexes, 2, 1) as weight
    from series
    cross join kinds
    where not (sums_sexes and sex = 'total') and not (sums_subgroups and subgroup = 'all')
    window subgroups as (partition by population, sex, sums_sexes, sums_subgroups)
),

cells as not materialized (
    select
        population,
        whole_sex as sex,
        whole_subgroup as subgroup,
        year,
        age,
        age_end,
        deaths,
        exposure,
        sums_sexes,
        sums_subgroups,
        weight
    from {{ ref('int_exposed_facts') }}
    inner join parts using (population, sex, subgroup)
    where has_counts
),

age_groups as (
    {{ common_age_groups('cells', series_year()) }}
)

select
    cells.population,
    cells.sex,
    cells.subgroup,
    cells.year,
    coalesce(group_age, cells.age) as age,
    max(cells.age_end) as age_end,
    {{ exact_sum('deaths') }} as deaths,
    {{ exact_sum('exposure') }} as exposure,
    true as has_counts
from cells
left join age_groups
    on
        (cells.population, cells.sex, cells.subgroup, cells.year)
        = (age_groups.population, age_groups.sex, age_groups.subgroup, age_groups.year)
        and cells.age >= group_age and cells.age < group_end
group by
    cells.population, cells.sex, cells.subgroup, cells.year, sums_sexes, sums_subgroups,
    coalesce(group_age, cells.age)
having
    {{ covers('sum(weight * (cells.age_end - cells.age))', 'max(cells.age_end) - min(cells.age)') }}
