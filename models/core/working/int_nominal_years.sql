-- One row for each series-year that has rates alone, and whose counts the facts must not publish.

select
    {{ series_year() }},
    true as is_nominal
from {{ ref('int_tabulations') }}
where is_chosen and not has_counts
