{{ config(materialized='ephemeral') }}

-- One row for each chosen tabulation, scheme, group of ages and every cause that occurs in the
-- population. The cause's share of the group's deaths is `adjusted / counted`.

{% set age_group = 'tabulation_id, cause_scheme, cause_age' %}

with all_causes as (
    select
        tabulation_id,
        cause_age,
        {{ exact_sum('deaths') }} as group_deaths,
        count(*) as group_cells
    from {{ ref('int_aligned_counts') }}
    inner join {{ ref('int_cause_ages') }} using (tabulation_id, age)
    where is_fact
    group by all
),

listed_sums as (
    select
        {{ age_group }},
        {{ exact_sum('listed') }} as all_listed,
        {{ exact_sum('ill_defined') }} as all_ill_defined
    from {{ ref('int_scheme_deaths') }}
    group by all
),

-- `other` takes the deaths that a partial list leaves, and those of an age where none is listed.
age_groups as (
    select
        *,
        coalesce(all_listed, 0) as in_list,
        if(
            is_all_causes and (is_partial or in_list < {{ threshold('negligible') }}),
            greatest(group_deaths - in_list, 0),
            0
        ) as unlisted,
        in_list + unlisted as counted,
        counted - coalesce(all_ill_defined, 0) as well_defined
    from all_causes
    inner join {{ ref('int_built_schemes') }} using (tabulation_id)
    left join listed_sums using ({{ age_group }})
),

-- `other` is there if it has deaths, or if a comparability ratio may give it some.
causes as (
    select distinct
        population,
        cause_scheme,
        source_list,
        cause
    from {{ ref('int_scheme_deaths') }}
    inner join {{ ref('int_built_schemes') }} using (tabulation_id, cause_scheme)
    where listed > {{ threshold('negligible') }}

    union

    select
        population,
        cause_scheme,
        source_list,
        'other' as cause
    from age_groups
    where
        is_all_causes and (
            cause_scheme != 'source'
            or unlisted > 0
            or cause_scheme in (select cause_scheme from {{ ref('stg_comparability_ratios') }})
        )
)

select
    {{ age_group }},
    cause,
    icd_revision,
    group_deaths,
    group_cells,
    counted,
    coalesce(listed, 0) + if(cause = 'other', unlisted, 0) as with_unlisted,
    if(is_partial, with_unlisted, coalesce(listed, 0)) as unadjusted,
    if(
        {{ setting('redistribute_ill_defined') }} and well_defined > {{ threshold('negligible') }},
        (with_unlisted - coalesce(scheme_deaths.ill_defined, 0)) * counted / well_defined,
        with_unlisted
    ) as adjusted,
    if(shows_ill_defined, coalesce(scheme_deaths.ill_defined, 0), null) as ill_defined
from age_groups
inner join causes using (population, cause_scheme, source_list)
left join {{ ref('int_scheme_deaths') }} as scheme_deaths using ({{ age_group }}, cause)
