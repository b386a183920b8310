{% set series_year = 'source, population, sex, subgroup, year' %}

with counts as not materialized (
    select * from {{ ref('int_counts') }}
    where cause = '' and age is not null and sex != 'unknown'
),

measures as (
    select
        {{ series_year }},
        list(distinct measure) as given
    from counts
    where value is not null
    group by all
),

direct as (
    select
        * exclude (given, measure, value),
        measure as basis,
        value as exposure,
        age_end - age as span
    from counts
    inner join measures using ({{ series_year }})
    where measure = if('exposure' in given, 'exposure', 'mid_year') and measure in given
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
    anti join (select * from measures where given && ['exposure', 'mid_year']) using ({{ series_year }})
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
    semi join (
        select * from measures
        where given @> ['deaths', 'death_rate'] and not given && ['exposure', 'mid_year']
    ) using ({{ series_year }})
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

-- A rate of zero hides its exposure. It is taken from the stocks, or else from the ages around.
from_rates as (
    select
        * exclude (exposure, stock),
        'rates' as basis,
        coalesce(
            quotients.exposure,
            stock,
            sqrt(
                coalesce(last(density ignore nulls) over up_to, first(density ignore nulls) over onward)
                * first(density ignore nulls) over onward
            ) * (age_end - age),
            0
        ) as exposure,
        age_end - age as span,
        quotients.exposure is null as is_filled
    from (select *, exposure / (age_end - age) as density from quotients) as quotients
    left join stock_cells using ({{ series_year }}, age, age_end)
    window
        up_to as (partition by {{ series_year }} order by age),
        onward as (
            partition by {{ series_year }} order by age rows between current row and unbounded following
        )
),

bases as (
    select * from direct
    union all by name
    select * from from_rates
    union all by name
    select * from mean_stocks anti join quotients using ({{ series_year }})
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
