-- One row for each chosen tabulation and each series whose exposure it takes: its own, or the sexes
-- or subgroups that sum to it. The deaths' own source comes first, and deaths over rates last.

with candidates as (
    select distinct
        source,
        basis,
        {{ series_year() }}
    from {{ ref('int_exposures') }}
    where exposure is not null
),

matches as (
    {{ match_to_tabulations('candidates', 'basis') }}
)

select
    tabulation_id,
    source,
    basis,
    {{ series_year() }},
    part_count,
    is_same_source
from matches
inner join {{ ref('int_sources') }} using (source)
qualify
    rank() over (
        partition by tabulation_id
        order by
            basis = 'rates',
            not is_same_source,
            requested_rank,
            not has_best_exposure,
            source, basis, sums_subgroups, sums_sexes
    ) = 1
