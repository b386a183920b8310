-- One row for each code and cell of each tabulation by cause, and one for what the causes leave of
-- the source's own deaths from all causes. A tabulation that has such a total then sums to it.

{% set source_year = 'source, ' ~ series_year() %}

with causes as (
    select * from {{ ref('int_net_deaths') }}
),

cause_sums as (
    select
        {{ source_year }},
        tabulation,
        age_key,
        min(age_end) as cause_age_end,
        min(cause_list) as first_list,
        {{ exact_sum('deaths') }} as in_causes
    from causes
    group by all
),

tabulations as (
    select
        source,
        population,
        year,
        tabulation,
        min(first_list) as cause_list
    from cause_sums
    group by all
),

totals as (
    select
        {{ source_year }},
        age,
        age_end,
        coalesce(age, {{ unknown_age() }}) as age_key,
        code,
        deaths
    from {{ ref('int_listed_deaths') }}
    semi join tabulations using (source, population, year)
    where tabulation = 'all'
),

-- The total belongs to the causes only if it is given for the same age groups.
with_total as (
    select
        {{ source_year }},
        tabulation,
        min(first_list) as cause_list
    from cause_sums
    left join totals using ({{ source_year }}, age_key)
    group by all
    having
        bool_and(age_key = {{ unknown_age() }} or cause_age_end is not distinct from age_end)
        and count(code) > 0

    union all

    -- One series may lack the causes that the others have: nobody died, or no death has a cause.
    select
        {{ source_year }},
        tabulation,
        cause_list
    from totals
    anti join cause_sums using ({{ source_year }})
    inner join tabulations using (source, population, year)
    inner join {{ ref('int_sources') }} using (source)
    group by all
    having sum(deaths) = 0 or bool_or(is_person_level) or sex = 'unknown'
)

select * exclude (age_key) from causes

union all by name

select
    {{ source_year }},
    tabulation,
    age,
    age_end,
    cause_list,
    code,
    deaths - coalesce(in_causes, 0) as deaths,
    true as is_residual
from totals
inner join with_total using ({{ source_year }})
left join cause_sums using ({{ source_year }}, tabulation, age_key)
