{{ config(materialized='batched') }}

-- One row for each series, year and age: the life table of the smoothed rates. The rates go in as
-- the deaths that they imply, so that the table is closed as those of life_tables are.

with smoothed as not materialized (
    select * from {{ ref('smoothed_rates') }}
    where cause_scheme = 'all' and {{ in_batch('population') }}
),

smoothed_years as (
    select
        {{ series_year() }},
        -- A vague rate at an age with few deaths moves a life table little.
        max({{ doubt_of() }}) filter (status not in ('ok', 'imprecise')) as of_rates
    from smoothed
    group by all
    having count(death_rate) > 0
),

years as (
    select
        {{ series_year() }},
        screened.open_growth,
        greatest(of_rates, {{ doubt_of('screened') }}) as doubt
    from smoothed_years
    left join {{ ref('int_screened_years') }} as screened using ({{ series_year() }})
),

counts as (
    select
        {{ series_year() }},
        age,
        observed.age_width,
        observed.exposure,
        observed.has_counts,
        years.open_growth,
        if(observed.exposure > 0, smoothed.death_rate * observed.exposure, 0) as deaths
    from {{ ref('int_series') }} as observed
    inner join years using ({{ series_year() }})
    left join smoothed using ({{ series_year() }}, age)
    where {{ in_batch('population') }}
),

results as (
    select
        population,
        subgroup,
        year,
        life_table(
            list(struct_pack(
                sex, age, age_width, deaths, exposure, has_counts, open_growth,
                counts_status := 'ok'  -- the counts were screened before they were smoothed
            )),
            infant_rule := {{ setting('infant_rule') }},
            within_interval := {{ setting('within_interval') }},
            old_age_smoothing := {{ setting('old_age_smoothing') }}
        ) as result
    from counts
    group by all
),

life_tables as (
    select
        * exclude (result),
        unnest(result.life_table, recursive := true)
    from results
),

judged as (
    select
        * exclude (result),
        unnest(result.longevity, recursive := true)
    from results
),

-- Materialized, or DuckDB would work out each verdict again for every age.
verdicts as materialized (
    select
        {{ series_year() }},
        {{ verdict(doubt_of('judged'), 'years.doubt') }}
    from judged
    inner join years using ({{ series_year() }})
)

select
    {{ series_year() }},
    age,
    age_width,
    mx,
    qx,
    lx,
    dx,
    ex,
    verdicts.status,
    verdicts.reason,
    verdicts.is_reliable
from life_tables
inner join verdicts using ({{ series_year() }})
order by {{ series_year() }}, age
