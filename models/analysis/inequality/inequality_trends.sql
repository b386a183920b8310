-- One row for each population, sex and measure of inequality: its straight trend over the years.

{% set fewest_years = 3 %}

with measures as (
    select
        population,
        sex,
        direction,
        year,
        status,
        reason,
        is_reliable,
        unnest(['gap', 'slope_index']) as measure,
        unnest([gap, slope_index]) as value,
        unnest([gap_se, slope_index_se]) as std_error
    from {{ ref('inequality_indices') }}
),

valued as (
    select
        *,
        count(*) over (partition by population, sex, measure, direction) as all_years
    from measures
    where value is not null
),

kept as (
    select *
    from valued
    qualify {{ is_kept_for_trend('population, sex, measure, direction') }}
),

fitted as (
    select
        population,
        sex,
        measure,
        direction,
        max(all_years) - count(*) as left_out,
        max({{ doubt_of(source="'In ' || year") }}) as years_doubt,
        linear_trend(list(struct_pack(year, value, std_error)))[1] as result
    from kept
    group by all
)

select
    population,
    sex,
    measure,
    direction,
    unnest(result),
    {{ verdict(
        'years_doubt',
        doubt('result.years < ' ~ fewest_years, 'too_short', "'A trend needs " ~ fewest_years ~ " years.'"),
        doubt('left_out > 0', 'ok', "'Unreliable years left out: ' || left_out || '.'")
    ) }}
from fitted
order by population, sex, measure, direction
