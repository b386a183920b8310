{{ config(materialized='mortalis_view', tags=['by_population']) }}

-- One row for each cell of every series that the analyses read, by cause and of all causes.

select * from {{ ref('int_cause_series') }}

union all by name

select
    *,
    'all' as cause_scheme,
    'all' as cause,
    age as cause_age
from {{ ref('int_series') }}
