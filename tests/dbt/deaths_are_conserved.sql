-- Each year's deaths in the files are the deaths in the facts. Returns the years where they differ.
{% set stratum = 'source, population, subgroup, year' %}

with chosen as (
    select
        {{ stratum }},
        min(tabulation) filter (is_chosen) as tabulation,
        bool_and(has_total) filter (is_chosen) as has_total
    from {{ ref('int_tabulations') }}
    group by all
    -- A source's year that is used in part, or from several of its lists, has no one total.
    having
        count(distinct tabulation) filter (is_chosen) = 1
        and count(distinct has_total) filter (is_chosen) = 1
        and count(distinct sex) filter (is_chosen) = count(distinct sex)
),

totals as (
    select
        {{ stratum }},
        sex,
        age is null as is_age_unknown,
        sum(value) as total,
        count(value) < count(age) as has_missing
    from {{ ref('int_counts') }}
    inner join chosen using ({{ stratum }})
    where has_total and measure = 'deaths' and cause = ''
    group by all
),

causes as (
    select
        {{ stratum }},
        sex,
        age is null as is_age_unknown,
        sum(deaths) as in_causes
    from {{ ref('int_disjoint_deaths') }}
    semi join chosen using ({{ stratum }}, tabulation)
    group by all
),

files as (
    select
        {{ stratum }},
        sum(coalesce(total, in_causes)) as in_files
    from totals
    full join causes using ({{ stratum }}, sex, is_age_unknown)
    group by all
    having bool_or(has_missing) is not true
),

-- Protecting small cells leaves deaths out on purpose, so the rows before it are checked then.
cells as (
    select * from {{ ref('fct_mortality') }}
    where {{ setting('min_cell_deaths') }} = 0
    union all by name
    select * from {{ ref('int_mortality') }}
    where {{ setting('min_cell_deaths') }} > 0
),

facts as (
    select
        {{ stratum }},
        sum(deaths) as in_facts
    from cells
    group by all
)

select *
from files
left join facts using ({{ stratum }})
where abs(coalesce(in_facts, 0) - in_files) > 1e-6 + 1e-9 * in_files
