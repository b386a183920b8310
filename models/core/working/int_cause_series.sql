-- One row for each cell of int_series and each cause, so that causes have the same contiguous ages
-- as all causes. `cause_doubt` says why a year's causes are not to be trusted, if they are not.

with summed as (
    select * from {{ ref('int_summed_causes') }}
),

ages_with_causes as (
    select
        {{ series_year() }},
        cause_scheme,
        cause,
        min(age) as first_age,
        max(age) as last_age,
        list(distinct cause_age) as cause_ages
    from summed
    group by all
),

ages_with_people as (
    select
        {{ series_year() }},
        min(age) as youngest,
        max(age) as oldest
    from {{ ref('int_series') }}
    where deaths > 0 or exposure > 0
    group by all
),

-- Empty cells are kept, unless they lie beyond ages that the causes do not cover.
empty_cells as (
    select
        cells.*,
        cause_scheme,
        cause,
        coalesce(list_max(list_filter(cause_ages, lambda start: start <= age)), age) as cause_age
    from {{ ref('int_series') }} as cells
    inner join ages_with_causes using ({{ series_year() }})
    inner join ages_with_people using ({{ series_year() }})
    where
        deaths = 0 and exposure = 0
        and (age > first_age or first_age = youngest)
        and (age < last_age or last_age = oldest)
),

cells as (
    select * from summed
    union all by name
    select * from empty_cells
)

select
    cells.*,
    coalesce(cause_doubt, transfer) as cause_doubt
from cells
left join {{ ref('int_cause_doubts') }} using (population, subgroup, year)
left join {{ ref('int_cause_transfers') }} using ({{ series_year() }}, cause_scheme)
order by population  -- so that a batch reads only its own stretch
