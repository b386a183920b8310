{{ config(materialized='ephemeral') }}

-- One row for each chosen tabulation and each scheme built for it, with the ages that it covers.

with built as (
    select
        *,
        unnest(serves, recursive := true)
    from {{ ref('int_scheme_support') }}
    where is_built
)

select
    tabulation_id,
    built.first_age,
    built.age_end,
    built.population,
    cause_scheme,
    icd_revision,
    is_partial,
    shows_ill_defined,
    chosen.is_all_causes,
    -- In the scheme `source`, two sources' lists have no cause in common, and a cause that stands
    -- alone has no `other` beside it.
    if(cause_scheme = 'source', concat(built.source, built.tabulation, chosen.is_all_causes), '')
        as source_list
from built
inner join {{ ref('int_tabulations') }} as chosen using (tabulation_id)
