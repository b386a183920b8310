-- A trend takes the years whose tables span the same ages as the latest. Where years are pooled it
-- takes windows that do not overlap, since overlapping ones would pass for independent evidence.

with years as (
    select
        *,
        concat(first_age, '-', last_age) as span,
        span = arg_max(span, year) over (partition by population, sex, subgroup) as is_comparable
    from {{ ref('longevity') }}
),

fitted as (
    select
        population,
        sex,
        subgroup,
        segmented_trend(
            list({
                'year': year,
                'life_expectancy': if(
                    is_comparable
                    and status != 'implausible'
                    and year % {{ setting('pooled_years') }} = 0,
                    life_expectancy,
                    null
                )
            }),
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

select *
from segments
order by population, sex, subgroup, segment
