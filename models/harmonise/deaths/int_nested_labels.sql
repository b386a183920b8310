-- One row for each label that repeats the deaths of other labels. Words have no ICD range to show
-- that one holds another, so where labels sum to more than all causes, the counts must tell.

{% set cell = 'source, ' ~ series_year() ~ ', age, age_end' %}

with labelled as (
    select
        {{ cell }},
        labels.code as cause,
        labels.deaths,
        totals.deaths as all_deaths,
        dense_rank() over (partition by source, population order by sex, subgroup, year, age)
            as cell
    from {{ ref('int_listed_deaths') }} as labels
    inner join {{ ref('int_listed_deaths') }} as totals using ({{ cell }})
    where labels.cause_list = 'label' and totals.tabulation = 'all' and totals.deaths is not null
),

cell_sums as (
    select
        source,
        population,
        sum(deaths) as deaths,
        min(all_deaths) as all_deaths
    from labelled
    group by source, population, cell
),

overcounted as (
    select
        source,
        population
    from cell_sums
    group by all
    having sum(deaths) > {{ threshold('overcounted_ratio') }} * sum(all_deaths)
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
    unnest(list_transform(
        list_filter(result, lambda label: not label.is_counted), lambda label: label.cause
    )) as code
from judged
