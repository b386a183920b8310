-- One row for each source, population, subgroup and year that gives deaths to the facts: what its
-- files count, the known reasons for the facts to hold less, and so what they are `expected` to
-- hold.

{% set source_year = 'source, population, subgroup, year' %}

with {{ chosen_tabulations() }},

in_files as (
    select
        {{ source_year }},
        {{ exact_sum('if(file_id is null, 0, deaths)') }} as counted,
        {{ exact_sum('if(file_id is null, deaths, 0)') }} as overlapping_codes
    from {{ ref('int_death_outcomes') }}
    where outcome = 'counted'
    group by all
),

spread as (
    select
        {{ source_year }},
        tabulation_id,
        age,
        deaths
    from {{ ref('int_spread_deaths') }}
    inner join chosen_years using ({{ source_year }})
    left join chosen using (source, {{ series_year() }})
    where tabulation = if(is_sexless, of_year, coalesce(of_sex, of_year))
),

-- Some deaths are spread to a sex that another source gives, or to a cell that is missing.
spread_away as (
    select
        spread.source,
        spread.population,
        spread.subgroup,
        spread.year,
        {{ exact_sum('if(spread.tabulation_id is null, spread.deaths, 0)') }} as better_source,
        {{ exact_sum('if(missing.age is null, 0, spread.deaths)') }} as beside_missing
    from spread
    left join {{ ref('int_aligned_counts') }} as missing
        on
            spread.tabulation_id = missing.tabulation_id and missing.deaths is null
            and spread.age >= missing.age and spread.age < missing.age_end
    group by all
),

in_facts as (
    select
        {{ source_year }},
        {{ exact_sum('deaths') }} as in_facts
    from {{ ref('int_aligned_counts') }}
    semi join chosen using (tabulation_id)
    group by all
)

select
    {{ source_year }},
    coalesce(counted, 0) as counted,
    coalesce(in_files.overlapping_codes, 0) as overlapping_codes,
    coalesce(spread_away.better_source, 0) as better_source,
    coalesce(spread_away.beside_missing, 0) as beside_missing,
    coalesce(counted - in_files.overlapping_codes, 0)
    - coalesce(spread_away.better_source + spread_away.beside_missing, 0) as expected,
    coalesce(in_facts.in_facts, 0) as in_facts
from chosen_years
left join in_files using ({{ source_year }})
left join spread_away using ({{ source_year }})
left join in_facts using ({{ source_year }})
