{{ config(materialized='ephemeral') }}

-- One row for each chosen tabulation and each scheme built for it, with the ages that it covers.

select
    unnest(serves, recursive := true),
    population,
    cause_scheme,
    icd_revision,
    is_partial,
    shows_ill_defined,
    -- In the scheme `source`, two sources' lists have no cause in common.
    if(cause_scheme = 'source', source || tabulation, '') as source_list
from {{ ref('int_scheme_support') }}
where is_built
