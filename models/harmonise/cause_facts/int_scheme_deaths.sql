{{ config(materialized='ephemeral') }}

-- One row for each chosen tabulation, scheme, cause and group of ages, with the deaths that the
-- source of causes lists for it, and how many of those are ill-defined.

with by_age as (
    select
        tabulation_id,
        cause_scheme,
        age,
        coalesce(cause, 'other') as cause,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum("if(chapter = 'ill_defined', deaths, 0)") }} as ill_defined
    from {{ ref('int_paired_causes') }}
    inner join {{ ref('int_built_schemes') }} using (tabulation_id)
    inner join {{ ref('int_code_causes') }}
        using (source, cause_list, code, is_residual, cause_scheme)
    group by all
)

-- Parts that exceed their total leave a negative residual, which counts as none.
select
    tabulation_id,
    cause_scheme,
    cause_age,
    cause,
    greatest({{ exact_sum('deaths') }}, 0) as listed,
    least(greatest({{ exact_sum('ill_defined') }}, 0), listed) as ill_defined
from by_age
inner join {{ ref('int_cause_ages') }} using (tabulation_id, age)
group by tabulation_id, cause_scheme, cause_age, cause
