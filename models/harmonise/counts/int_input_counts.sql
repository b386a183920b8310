{{ config(materialized='mortalis_view') }}

with counts as (
    select * from {{ ref('stg_counts') }}
    union all by name
    select * from {{ ref('int_person_counts') }}
)

select
    coalesce(file_id, -1) as file_id,
    line,
    source,
    population,
    sex,
    subgroup,
    year,
    age,
    if(age is not null, coalesce(age + age_width, {{ open_end() }}), null) as age_end,
    -- Text, so that the keys join on equality; empty for all causes.
    coalesce(cause_list, '') as cause_list,
    coalesce(cause, '') as cause,
    measure,
    value
from counts
