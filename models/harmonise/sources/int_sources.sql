-- One row for each source in the input, with its place in the order of precedence and its rules.
-- A source that the seed does not list comes after those that it does, in order of name.

with present as (
    select distinct source from {{ ref('int_input_counts') }}
)

select
    source,
    list_position({{ setting('source_precedence') }}::varchar[], source) as requested_rank,
    row_number() over (order by rank, source) as default_rank,
    is_death_records is true as is_death_records,
    is_person_level is true as is_person_level,
    has_disjoint_codes is true as has_disjoint_codes,
    is_own_table is true as is_own_table,
    has_best_exposure is true as has_best_exposure,
    spreads_ill_defined is true as spreads_ill_defined,
    exposure_advice,
    exposure_gap_advice
from present
left join {{ ref('sources') }} using (source)
