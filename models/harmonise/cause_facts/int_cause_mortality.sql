{{ config(materialized='mortalis_view') }}

-- One row for each cell, scheme and cause, after comparability ratios: the facts by cause before
-- small cells are protected. `other` absorbs a ratio's difference, so the cell keeps its deaths.
-- Where `other` has too few for that (`is_capped`), the named causes shrink alike.

{% set cell = series_year() ~ ', cause_scheme, age' %}

with cells as not materialized (
    select
        *,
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

select
    {{ cell }},
    age_width,
    cause,
    case
        when all_deaths is null then deaths
        when cause = 'other' then greatest(all_deaths - named_deaths, 0)
        when named_deaths > all_deaths then multiplied * all_deaths / named_deaths
        else multiplied
    end as deaths,
    deaths_unadjusted,
    exposure,
    icd_revision,
    cause_age,
    named_deaths > all_deaths + {{ threshold('negligible') }} as is_capped
from cells
left join bridged using ({{ cell }})
