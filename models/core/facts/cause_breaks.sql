-- One row for each cause at each change of ICD revision, to show which years are not comparable.

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    from_revision,
    to_revision,
    ratio,
    lower_95,
    upper_95,
    is_break,
    years_fitted,
    status,
    reason,
    {{ is_reliable() }} as is_reliable
from {{ ref('int_cause_breaks') }}
-- Its ratios are of unprotected cells.
where {{ setting('min_cell_deaths') }} = 0
order by population, sex, subgroup, cause_scheme, cause, year
