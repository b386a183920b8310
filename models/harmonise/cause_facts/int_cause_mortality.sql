{% set cell = 'population, sex, subgroup, cause_scheme, year, age' %}

{{ config(materialized='mortalis_view') }}

with cells as not materialized (
    select
        * exclude (ill_defined_deaths, ratio, study),
        deaths * coalesce(ratio, 1) as multiplied
    from {{ ref('int_cause_cells') }}
    left join {{ ref('int_ratios') }} using ({{ cell }}, cause)
),

bridged as (
    select
        {{ cell }},
        {{ exact_sum('deaths') }} as all_deaths,
        {{ exact_sum("if(cause = 'other', 0, multiplied)") }} as named_deaths
    from cells
    semi join {{ ref('int_ratios') }} using ({{ cell }})
    group by all
)

-- `other` absorbs the difference. Where it has too few deaths for that, the rest shrink alike.
select
    * exclude (multiplied, all_deaths, named_deaths) replace (
        case
            when all_deaths is null then deaths
            when cause = 'other' then greatest(all_deaths - named_deaths, 0)
            when named_deaths > all_deaths then multiplied * all_deaths / named_deaths
            else multiplied
        end as deaths
    ),
    named_deaths > all_deaths + 1e-9 as is_capped
from cells
left join bridged using ({{ cell }})
