{# In their order of precedence, after those that the setting names. #}
{% set sources = [
    'register', 'hmd', 'counts', 'ons', 'wonder', 'eurostat', 'datasus', 'hcd', 'who'
] %}

with deaths as not materialized (
    select * from {{ ref('int_deaths') }}
),

with_total as (
    select distinct
        source,
        dataset,
        population,
        sex,
        subgroup,
        year
    from {{ ref('int_own_deaths') }}
    where item = ''
),

summed as (
    select
        source,
        dataset,
        population,
        sex,
        subgroup,
        year,
        {{ exact_sum('deaths') }} as deaths,
        dataset = 'all'
        or (source, dataset, population, sex, subgroup, year) in (select * from with_total)
            as has_total,
        min(age) as year_first_age,
        max(age_end) as year_age_end,
        max(age) = 0 and min(age_end) = {{ open_end() }} as is_ageless
    from deaths
    group by source, dataset, population, sex, subgroup, year
),

without_total as (
    select * from summed
    where not has_total
),

chapters as (
    select
        source,
        dataset,
        population,
        coalesce(causes.chapter, item) as chapter,
        bool_or(cause_list = 'label') as is_label,
        sum(deaths) as deaths
    from deaths
    semi join without_total using (source, dataset, population)
    inner join {{ ref('int_item_causes') }} as causes using (source, cause_list, item, is_rest)
    where causes.cause_scheme = 'source'
    group by all
),

-- One cause, or one chapter of codes, never passes for all causes.
several_causes as (
    select
        source,
        dataset,
        population
    from chapters
    group by all
    having count(*) > 1 and (bool_or(is_label) or max(deaths) < 0.98 * sum(deaths))
),

candidates as (
    select
        * exclude (year_first_age, year_age_end),
        min(year_first_age) over whole as first_age,
        max(year_age_end) over whole as age_end,
        has_total or (source, dataset, population) in (select * from several_causes)
            as is_all_causes,
        list_position({{ setting('source_precedence') }}::varchar[], source) as asked_rank,
        list_position({{ literal(sources) }}, source) as source_rank,
        case
            when sex = 'total' then 1
            when count(*) filter (sex != 'total') over sexes = 2 then 0
            else 2
        end as sex_rank
    from summed
    where deaths is not null
    window
        whole as (partition by source, dataset, population),
        sexes as (partition by source, dataset, population, subgroup, year)
),

ranked as (
    select
        *,
        row_number() over (
            order by
                population, year, not is_all_causes, asked_rank, is_ageless, subgroup = 'all',
                sex_rank, not has_total, source_rank, dataset = 'all', dataset, sex, subgroup
        )::integer as series_year
    from candidates
),

-- Facts are disjoint: a series gives way to a better one that counts some of the same people.
rivals as (
    select
        one.series_year,
        another.series_year as rival
    from ranked as one
    inner join ranked as another using (population, year, subgroup)
    where one.sex = another.sex or 'total' in (one.sex, another.sex)

    union all

    select
        unnest([whole.series_year, part.series_year]),
        unnest([part.series_year, whole.series_year])
    from ranked as whole
    inner join ranked as part using (population, year)
    where whole.subgroup = 'all' and (whole.sex = part.sex or 'total' in (whole.sex, part.sex))
),

displaced as (
    select
        series_year,
        min(rival) as displaced_by
    from rivals
    where rival < series_year
    group by all
),

problems as (
    select
        format(
            'The setting source_precedence names ''{}'', which is not one of: {}.',
            name, array_to_string({{ literal(sources) }}, ', ')
        ) as message
    from unnest({{ setting('source_precedence') }}::varchar[]) as asked (name)
    where name not in {{ literal(sources) }}
)

select
    ranked.*,
    displaced.displaced_by,
    is_all_causes and displaced.displaced_by is null as is_chosen
from ranked
left join displaced using (series_year)

{{ refuse_any('problems') }}
