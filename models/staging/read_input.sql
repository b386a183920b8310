{{ config(materialized='mortalis_table') }}

-- The readers fill the sources as a side effect, so that reading has its place in the lineage.
select true as is_read
where {{ run_readers() }}
