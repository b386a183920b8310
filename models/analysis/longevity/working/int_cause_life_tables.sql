{{ config(materialized='batched') }}

-- One row for each series, cause scheme and year, with its tables by cause as lists, and the doubt
-- that they inherit from the life table and from the quality of the causes.

with computed as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        year,
        max(cause_doubt) as cause_doubt,
        cause_deleted(
            list(struct_pack(cause, age, age_width, deaths, death_rate, ax, open_growth)),
            old_age_smoothing := {{ setting('old_age_smoothing') }}
        ) as result
    from {{ ref('int_schedules') }}
    left join {{ ref('int_screened_years') }} using (population, sex, subgroup, year)
    where cause_scheme != 'all' and {{ in_batch('population') }}
    group by all
)

select
    computed.* exclude (cause_doubt),
    {{ doubt_of('longevity') }} as table_doubt,
    {{ doubt('cause_doubt is not null', 'ill_defined', 'cause_doubt') }} as cause_doubt
from computed
inner join {{ ref('longevity') }} as longevity using (population, sex, subgroup, year)
