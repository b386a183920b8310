{% set cell = 'source, population, sex, subgroup, year, age, age_end' %}

with labelled as (
    select
        {{ cell }},
        labels.item as cause,
        labels.deaths,
        totals.deaths as all_deaths,
        dense_rank() over (partition by source, population order by sex, subgroup, year, age) as cell
    from (select * from {{ ref('int_item_deaths') }} where cause_list = 'label') as labels
    inner join (select * from {{ ref('int_item_deaths') }} where dataset = 'all') as totals
        using ({{ cell }})
    where totals.deaths is not null
),

overcounted as (
    select
        source,
        population
    from (
        select source, population, sum(deaths) as deaths, min(all_deaths) as all_deaths
        from labelled
        group by source, population, cell
    )
    group by all
    having sum(deaths) > 1.01 * sum(all_deaths)
),

judged as (
    select
        source,
        population,
        disjoint_causes(list(struct_pack(cell, cause, deaths, all_deaths))) as result
    from labelled
    semi join overcounted using (source, population)
    group by all
)

select
    source,
    population,
    cause as item
from (select source, population, unnest(result, recursive := true) from judged)
where not is_counted
