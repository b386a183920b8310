{% set series_year = 'source, population, sex, subgroup, year' %}

with counts as not materialized (
    select * from {{ ref('int_counts') }}
    where cause = '' and age is not null and sex != 'unknown'
),

measures as (
    select
        {{ series_year }},
        case
            when bool_or(measure = 'exposure') then 'exposure'
            when bool_or(measure = 'mid_year') then 'mid_year'
            when bool_or(measure = 'deaths') and bool_or(measure = 'death_rate') then 'rates'
        end as basis
    from counts
    where value is not null
    group by all
),

direct as (
    select
        * exclude (measure, value),
        value as exposure,
        age_end - age as span
    from counts
    inner join measures using ({{ series_year }})
    where measure = basis
),

counted_years as (
    select * from measures
    where basis in ('exposure', 'mid_year')
),

rate_years as (
    select * from measures
    where basis = 'rates'
),

-- A stock closes one year and opens the next, unless the other has its own (a border change).
stocks as (
    select
        counts.* replace (year + ends.shift as year),
        ends.side
    from counts
    inner join (
        values
        ('january_1', 0, 'start'),
        ('december_31', 0, 'end'),
        ('january_1', -1, 'end'),
        ('december_31', 1, 'start')
    ) as ends (measure, shift, side) using (measure)
    where value is not null
    qualify
        rank() over (
            partition by source, population, sex, subgroup, counts.year + ends.shift, ends.side
            order by abs(ends.shift)
        ) = 1
),

mean_stocks as (
    select
        * exclude (measure, value, side),
        'stocks' as basis,
        value / 2 as exposure,
        (age_end - age) / 2 as span
    from stocks
    anti join counted_years using ({{ series_year }})
    window series_year as (partition by {{ series_year }})
    qualify min(side) over series_year != max(side) over series_year
),

quotients as (
    select
        {{ series_year }},
        age,
        age_end,
        min(file_id) filter (measure = 'death_rate') as file_id,
        nullif(min(value) filter (measure = 'deaths'), 0)
        / nullif(min(value) filter (measure = 'death_rate'), 0) as exposure
    from counts
    semi join rate_years using ({{ series_year }})
    where measure in ('deaths', 'death_rate')
    group by all
    having count(*) = 2
),

stock_cells as (
    select
        {{ series_year }},
        age,
        age_end,
        sum(exposure) as stock
    from mean_stocks
    group by all
    having count(*) = 2
),

neighboured as (
    select
        *,
        last(exposure / (age_end - age) ignore nulls)
            over (partition by {{ series_year }} order by age) as density_below,
        last(exposure / (age_end - age) ignore nulls)
            over (partition by {{ series_year }} order by age desc) as density_above
    from quotients
),

-- A rate of zero hides its exposure. It is taken from the stocks, or else from the ages around.
from_rates as (
    select
        * exclude (exposure, stock),
        'rates' as basis,
        coalesce(
            neighboured.exposure,
            stock,
            sqrt(coalesce(density_below, density_above) * density_above) * (age_end - age),
            0
        ) as exposure,
        age_end - age as span,
        neighboured.exposure is null as is_filled
    from neighboured
    left join stock_cells using ({{ series_year }}, age, age_end)
),

bases as (
    select * from direct
    union all by name
    select * from from_rates
    union all by name
    select * from mean_stocks
    anti join quotients using ({{ series_year }})
)

select
    {{ series_year }},
    age,
    age_end,
    basis,
    exposure,
    span::double as span,
    is_filled is true as is_filled,
    file_id,
    line
from bases
