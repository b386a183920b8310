{{ config(materialized='ephemeral') }}

-- One row for each list of causes in use, population and year, with the tabulations that it serves.
-- A list with no total of its own is partial if it is of one cause, or far short of all deaths.

{% set list_year = 'source, tabulation, population, year' %}

with served as (
    select
        {{ list_year }},
        cause_sources.tabulation_id,
        bool_and(listed.has_total) as has_total,
        bool_and(listed.is_all_causes) as is_all_causes,
        min(listed.first_age) as first_age,
        max(listed.age_end) as age_end,
        {{ exact_sum('listed.deaths') }} as in_list
    from {{ ref('int_cause_sources') }} as cause_sources
    inner join {{ ref('int_tabulations') }} as listed using ({{ list_year }}, sex, subgroup)
    group by all
),

compared as (
    select
        served.*,
        (
            select {{ exact_sum('deaths') }}
            from {{ ref('int_aligned_counts') }} as cells
            where
                cells.tabulation_id = served.tabulation_id
                and cells.age >= served.first_age and cells.age < served.age_end
        ) as in_facts
    from served
)

select
    {{ list_year }},
    list(struct_pack(tabulation_id, first_age, age_end) order by tabulation_id) as serves,
    {{ exact_sum('in_list') }} as listed_deaths,
    {{ exact_sum('in_facts') }} as all_deaths,
    not bool_and(has_total) and (
        not bool_and(is_all_causes)
        or listed_deaths < (1 - {{ threshold('unlisted_share') }}) * all_deaths
    ) as is_partial
from compared
group by {{ list_year }}
