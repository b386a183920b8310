{{ config(materialized='mortalis_view') }}

-- One row for each number of the input, from tables of counts and from persons alike. Ages become
-- the interval [age, age_end), and no key but an unknown age is NULL, so that keys join on
-- equality.

with counts as (
    select * from {{ ref('stg_counts') }}
    union all by name
    select * from {{ ref('int_person_counts') }}
)

select
    -- No file has this number.
    coalesce(file_id, -1) as file_id,
    line,
    source,
    {{ series_year() }},
    age,
    if(age is not null, coalesce(age + age_width, {{ open_end() }}), null) as age_end,
    coalesce(cause_list, {{ all_causes() }}) as cause_list,
    coalesce(cause, {{ all_causes() }}) as cause,
    measure,
    value
from counts
