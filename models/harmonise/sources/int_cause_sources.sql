-- One row for each chosen tabulation and each series whose causes it takes: its own, or the sexes
-- or subgroups that sum to it. A list with no ages, or of only some causes, is the last resort.

with candidates as (
    select
        source,
        tabulation,
        {{ series_year() }},
        has_counts as counts_causes,
        period_years as years_of_causes,
        is_ageless or not is_all_causes as is_last_resort
    from {{ ref('int_tabulations') }}
    where tabulation != 'all'
),

matches as (
    {{ match_to_tabulations('candidates', 'tabulation') }}
)

select
    tabulation_id,
    source,
    tabulation,
    {{ series_year() }},
    is_same_tabulation
from matches
inner join {{ ref('int_sources') }} using (source)
-- Nominal counts, and those of another period, cannot be set against these deaths.
where
    (has_counts and counts_causes and period_years = years_of_causes)
    or (is_same_source and not (has_counts or sums_sexes or sums_subgroups))
qualify
    rank() over (
        partition by tabulation_id
        order by
            not is_same_tabulation,
            is_last_resort,
            requested_rank,
            not is_same_source,
            default_rank,
            tabulation, sums_subgroups, sums_sexes
    ) = 1
