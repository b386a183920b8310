{{ config(materialized='batched') }}

-- One row for each straight segment of a series' trend in life expectancy.
-- A trend takes the years whose tables span the same ages as the latest. Where years are pooled it
-- takes windows that do not overlap, since overlapping ones would pass for independent evidence.

with years as (
    select
        *,
        concat(first_age, '-', last_age) as span,
        status = 'implausible' or {{ has_doubtful_counts() }} as is_faulty,
        span = arg_max(span, year) filter (not is_faulty) over series
        and life_expectancy is not null
        and not is_faulty
        and year % {{ setting('pooled_years') }} = 0 as is_used
    from {{ ref('longevity') }}
    where
        {{ in_batch('population') }}
        and year >= coalesce({{ setting('segments_first_year') }}, year)
        and year <= coalesce({{ setting('segments_last_year') }}, year)
    window series as (partition by population, sex, subgroup)
),

fitted as (
    select
        population,
        sex,
        subgroup,
        count(*) filter (is_faulty) as faulty_years,
        max({{ doubt_of('years', "'In ' || years.year") }}) filter (is_used) as gravest,
        segmented_trend(
            list(struct_pack(year, life_expectancy := if(is_used, life_expectancy, null))),
            max_breaks := {{ setting('max_breaks') }},
            skip_shocks := {{ setting('segments_skip_shocks') }}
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
    * exclude (faulty_years, gravest, status, reason, is_reliable),
    {{ verdict(
        doubt_of('segments', keep_notes=true),
        'gravest',
        doubt('faulty_years > 0', 'ok', "'Years left out for doubtful counts: ' || faulty_years || '.'")
    ) }}
from segments
order by population, sex, subgroup, segment
