{% set series_year = 'source, population, sex, subgroup, year' %}

with counted as (
    select
        * exclude (is_from_rate),
        coalesce(age, -1) as age_key
    from {{ ref('int_item_deaths') }}
    anti join {{ ref('int_nested_labels') }} using (source, population, item)
    where dataset != 'all'
),

ancestors as (
    select distinct
        source,
        cause_list,
        item,
        unnest(ancestors) as parent,
        generate_subscripts(ancestors, 1) as depth
    from {{ ref('int_cause_items') }}
),

groups_listed as (
    select * rename (item as parent) from counted
    where item in (select parent from ancestors)
),

-- A row's deaths are also in the narrowest group that the same cell lists around it.
contained as (
    select
        {{ series_year }},
        dataset,
        age_key,
        cause_list,
        item,
        min(deaths) as deaths,
        arg_min(parent, depth) as parent
    from counted
    inner join ancestors using (source, cause_list, item)
    semi join groups_listed using ({{ series_year }}, dataset, age_key, cause_list, parent)
    group by all
),

parts as (
    select
        * exclude (item, parent, deaths),
        parent as item,
        {{ exact_sum('deaths') }} as in_parts
    from contained
    group by all
),

divided as (
    select distinct
        {{ series_year }},
        cause_list,
        item
    from parts
),

own as (
    select
        * exclude (deaths, in_parts),
        deaths - coalesce(in_parts, 0) as deaths,
        ({{ series_year }}, cause_list, item) in (select * from divided) as is_rest
    from counted
    left join parts using ({{ series_year }}, dataset, age_key, cause_list, item)
),

cause_sums as (
    select
        {{ series_year }},
        dataset,
        age_key,
        min(age_end) as cause_end,
        min(cause_list) as first_list,
        {{ exact_sum('deaths') }} as in_causes
    from own
    group by all
),

lists as (
    select
        source,
        population,
        year,
        dataset,
        min(first_list) as cause_list
    from cause_sums
    group by all
),

totals as (
    select
        * exclude (dataset, cause_list, is_from_rate),
        coalesce(age, -1) as age_key
    from {{ ref('int_item_deaths') }}
    semi join lists using (source, population, year)
    where dataset = 'all'
),

-- Causes have their source's total only if it is given for the same ages.
with_total as (
    select
        {{ series_year }},
        dataset,
        min(first_list) as cause_list
    from cause_sums
    left join totals using ({{ series_year }}, age_key)
    group by all
    having bool_and(age_key = -1 or cause_end is not distinct from age_end) and count(item) > 0

    union all

    -- A series can lack the causes that its fellows have: nobody died, or no death has a cause.
    select
        {{ series_year }},
        dataset,
        cause_list
    from totals
    anti join cause_sums using ({{ series_year }})
    inner join lists using (source, population, year)
    group by all
    having sum(deaths) = 0 or source = 'register'
),

residuals as (
    select
        * exclude (deaths, in_causes, cause_end, first_list),
        deaths - coalesce(in_causes, 0) as deaths,
        true as is_rest
    from totals
    inner join with_total using ({{ series_year }})
    left join cause_sums using ({{ series_year }}, dataset, age_key)
)

select * exclude (age_key) from own

union all by name

select * exclude (age_key) from residuals
