-- One row for each file, source-year and outcome, with the deaths that the file gives it. Those
-- `counted` should be in the facts. A row with no file holds deaths that a group lists again.

{% set cell = 'source, ' ~ series_year() ~ ', age_key' %}
{% set source_year = 'source, population, subgroup, year' %}

with in_files as (
    select
        file_id,
        source,
        {{ series_year() }},
        coalesce(age, {{ unknown_age() }}) as age_key,
        coalesce(tabulation, 'all') as tabulation,
        left_out_as is not null
        or (source, population, code) in (select * from {{ ref('int_nested_labels') }}) is true
            as is_left_out,
        {{ exact_sum('value') }} as deaths
    from {{ ref('int_counts') }}
    left join {{ ref('int_counted_codes') }} using (file_id, source, cause_list, cause)
    where measure = 'deaths' and value is not null
    group by all

    union all by name

    select
        source,
        {{ series_year() }},
        coalesce(age, {{ unknown_age() }}) as age_key,
        tabulation,
        {{ exact_sum('deaths_in_parts') }} as deaths
    from {{ ref('int_disjoint_deaths') }}
    where deaths_in_parts is not null
    group by all
),

{{ chosen_tabulations() }},

-- Where a cell has a total, the total is counted, and its causes only divide it.
totals as (
    select distinct
        source,
        {{ series_year() }},
        coalesce(age, {{ unknown_age() }}) as age_key,
        tabulation as divided_by
    from {{ ref('int_disjoint_deaths') }}
    where code = {{ all_causes() }} and deaths is not null
),

cause_sources as (
    select
        source,
        tabulation,
        {{ series_year() }}
    from {{ ref('int_cause_sources') }}
),

-- Deaths of unknown age or sex may be spread to any sex, so they follow the year's tabulation.
judged as (
    select
        in_files.*,
        age_key = {{ unknown_age() }} or sex = 'unknown' as is_spread,
        coalesce(of_sex, if(is_spread, of_year, null)) as chosen_tabulation,
        -- DuckDB would compare a key that holds a NULL with every row.
        ({{ cell }}, coalesce(chosen_tabulation, '')) in (select * from totals) as has_total,
        (source, tabulation, {{ series_year() }}) in (select * from cause_sources) as gives_causes
    from in_files
    left join chosen using (source, {{ series_year() }})
    left join chosen_years using ({{ source_year }})
),

missing as (
    select * from {{ ref('int_aligned_counts') }}
    where deaths is null
)

select
    file_id,
    judged.source,
    judged.population,
    judged.subgroup,
    judged.year,
    case
        when is_left_out then 'overlapping_codes'
        when tabulation = if(has_total, 'all', chosen_tabulation)
            then if(missing.age is null, 'counted', 'beside_missing')
        when gives_causes or tabulation = chosen_tabulation then 'by_cause'
        else 'better_source'
    end as outcome,
    {{ exact_sum('judged.deaths') }} as deaths
from judged
left join missing
    on
        (judged.source, judged.population, judged.sex, judged.subgroup, judged.year)
        = (missing.source, missing.population, missing.sex, missing.subgroup, missing.year)
        and age_key >= missing.age and age_key < missing.age_end
group by all
