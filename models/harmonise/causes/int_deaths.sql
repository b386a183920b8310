{{ config(materialized='mortalis_view') }}

with known as (
    select * from {{ ref('int_own_deaths') }}

    union all by name

    select * exclude (is_from_rate) from {{ ref('int_item_deaths') }}
    where dataset = 'all'
)

select * from known
where age is not null and sex != 'unknown'

union all by name

select * from {{ ref('int_spread_deaths') }}
