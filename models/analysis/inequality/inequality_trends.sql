with indices as (
    select * from {{ ref('inequality_indices') }}
),

measures as (
    select
        population,
        sex,
        direction,
        year,
        unnest(['gap', 'slope_index']) as measure,
        unnest([gap, slope_index]) as value,
        unnest([gap_se, slope_index_se]) as std_error
    from indices
),

fitted as (
    select
        population,
        sex,
        measure,
        direction,
        linear_trend(list(struct_pack(year, value, std_error))) as result
    from measures
    where value is not null
    group by all
)

select
    * exclude (result),
    unnest(result, recursive := true)
from fitted
order by population, sex, measure, direction
