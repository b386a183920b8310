-- One row for each cause at each change of ICD revision, with its jump against its trend. Expected
-- deaths give the cause its usual share of each age band's deaths, so that the population's size
-- and aging, and years that are bad for every cause, do not pass for a break.

{% set series = 'population, sex, subgroup, cause_scheme' %}

with revisions as (
    select distinct
        {{ series }},
        year,
        icd_revision
    from {{ ref('int_cause_cells') }}
    where icd_revision is not null and cause_scheme != 'source'
),

changes as (
    select
        {{ series }},
        year as change_year,
        lag(icd_revision) over (partition by {{ series }} order by year) as from_revision,
        icd_revision as to_revision
    from revisions
    qualify from_revision != to_revision
),

bands as (
    select
        {{ series }},
        cause,
        change_year,
        year,
        age // {{ threshold('break_band') }} as band,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_cause_cells') }}
    inner join changes using ({{ series }})
    where
        year >= change_year - {{ threshold('break_years') }}
        and year < change_year + {{ threshold('break_years') }}
        and icd_revision = if(year < change_year, from_revision, to_revision)
    group by all
),

-- Decimals add exactly, in any order.
expected as (
    select
        *,
        deaths::decimal(18, 6) as exact_deaths,
        sum(exact_deaths) over (partition by {{ series }}, change_year, band, year)::double
        * sum(exact_deaths) over (partition by {{ series }}, change_year, band, cause)::double
        / nullif(sum(exact_deaths) over (partition by {{ series }}, change_year, band), 0)::double
            as expected_deaths
    from bands
),

yearly as (
    select
        {{ series }},
        cause,
        change_year,
        year,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('expected_deaths') }} as expected_deaths
    from expected
    group by all
),

fits as (
    select
        {{ series }},
        cause,
        change_year,
        revision_break(
            list(struct_pack(year, change_year, deaths, expected_deaths)),
            fewest_deaths := greatest(
                {{ threshold('break_deaths') }}, {{ setting('min_cell_deaths') }}
            )
        ) as result
    from yearly
    group by all
)

select
    {{ series }},
    cause,
    change_year as year,
    from_revision,
    to_revision,
    unnest(result, recursive := true)
from fits
inner join changes using ({{ series }}, change_year)
