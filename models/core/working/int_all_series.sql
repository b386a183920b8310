{{ config(materialized='mortalis_view') }}

select * from {{ ref('int_cause_series') }}

union all by name

select
    *,
    'all' as cause_scheme,
    'all' as cause,
    age as cause_age
from {{ ref('int_series') }}
