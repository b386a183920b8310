-- A trend takes the years whose tables span the same ages as the latest. Where years are pooled it
-- takes windows that do not overlap, since overlapping ones would pass for independent evidence.

with years as (
    select
        *,
        concat(first_age, '-', last_age) as span,
        span = arg_max(span, year) over (partition by population, sex, subgroup)
        and life_expectancy is not null
        and status != 'implausible'
        and year % {{ setting('pooled_years') }} = 0 as is_used
    from {{ ref('longevity') }}
),

fitted as (
    select
        population,
        sex,
        subgroup,
        count(*) filter (where is_used and not is_reliable) as doubtful_years,
        segmented_trend(
            list(struct_pack(year, life_expectancy := if(is_used, life_expectancy, null))),
            max_breaks := {{ setting('max_breaks') }}
        ) as result
    from years
    group by all
),

segments as (
    select
        * exclude (result),
        unnest(result, recursive := true)
    from fitted
)

select
    * exclude (doubtful_years, status, reason),
    if(status = 'ok' and doubtful_years > 0, 'unreliable', status) as status,
    if(
        segments.status = 'ok' and doubtful_years > 0,
        'Years with an unreliable life table: ' || doubtful_years || '. See longevity.',
        reason
    ) as reason
from segments
order by population, sex, subgroup, segment
