{{ config(materialized='mortalis_view') }}

-- One row for each code and cell of every tabulation, by cause or of all causes, while some deaths
-- still have an unknown age or sex. Within a tabulation no death is in two rows.

select * exclude (deaths_in_parts) from {{ ref('int_disjoint_deaths') }}

union all by name

select * exclude (is_from_rate) from {{ ref('int_listed_deaths') }}
where tabulation = 'all'
