{{ config(materialized='ephemeral') }}

-- One row for each tabulation and series-year, with its deaths and whether they are those of all
-- causes: it has a total of its own, or its causes are several and their deaths not too few.

{% set tabulation_year = 'source, tabulation, ' ~ series_year() %}

with with_total as (
    select distinct {{ tabulation_year }} from {{ ref('int_disjoint_deaths') }}
    where code = {{ all_causes() }}
),

from_rates as (
    select distinct {{ tabulation_year }} from {{ ref('int_listed_deaths') }}
    where is_from_rate
),

totals as (
    select
        {{ tabulation_year }},
        {{ exact_sum('deaths') }} as deaths,
        tabulation = 'all' or ({{ tabulation_year }}) in (select * from with_total) as has_total,
        min(age) as year_first_age,
        max(age_end) as year_age_end,
        max(age) = 0 and min(age_end) = {{ open_end() }} as is_ageless,
        bool_or(is_sexless) is true as has_sexless
    from {{ ref('int_deaths') }}
    group by {{ tabulation_year }}
),

without_total as (
    select * from totals
    where not has_total
),

chapters as (
    select
        source,
        tabulation,
        population,
        coalesce(causes.chapter, code) as chapter,
        bool_or(cause_list = 'label') as is_label,
        bool_or(regexp_matches(code, '(?i)\b(other|remain|residual|rest\b)')) as is_rest,
        sum(deaths) as deaths
    from {{ ref('int_deaths') }}
    semi join without_total using (source, tabulation, population)
    inner join {{ ref('int_code_causes') }} as causes using (source, cause_list, code, is_residual)
    where causes.cause_scheme = 'source'
    group by all
),

-- One cause, or one chapter of codes, never passes for all causes. A list looks whole if it has a
-- label for the remaining causes, or codes of most chapters.
lists as (
    select
        source,
        tabulation,
        population,
        count(*) > 1 and (
            bool_or(is_label) or max(deaths) < {{ threshold('one_chapter_share') }} * sum(deaths)
        ) as has_several,
        bool_or(is_rest)
        or count(*) filter (not is_label) >= {{ threshold('whole_list_chapters') }} as looks_whole
    from chapters
    group by all
)

select
    {{ tabulation_year }},
    deaths,
    has_total,
    looks_whole is true as looks_whole,
    has_total or (
        has_several and (looks_whole or too_few.source is null)
    ) is true as is_all_causes,
    has_sexless,
    is_ageless,
    ({{ tabulation_year }}) in (select * from from_rates) as is_from_rate,
    min(year_first_age) over all_years as first_age,
    max(year_age_end) over all_years as age_end
from totals
left join lists using (source, tabulation, population)
left join {{ ref('int_chosen_causes') }} as too_few using (source, tabulation, population)
where deaths is not null
window all_years as (partition by source, tabulation, population)
