{{ config(materialized='mortalis_view') }}

-- The deaths of every tabulation, all with a known age and sex. A code and cell has one row, and
-- one more for each count that was spread to it.

select * from {{ ref('int_tabulated_deaths') }}
where age is not null and sex != 'unknown'

union all by name

select * from {{ ref('int_spread_deaths') }}
