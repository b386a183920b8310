{% set series_year = 'population, sex, subgroup, year' %}

with facts as not materialized (
    select * rename (sex as member_sex, subgroup as member_subgroup, age as member_age)
    from {{ ref('int_shown_causes') }}
    where exposure is not null
),

cells as (
    select *
    from {{ ref('int_series') }}
    semi join facts using (population, year)
),

ages as (
    select
        {{ series_year }},
        age as cell_age,
        age_width as cell_width,
        deaths as cell_deaths,
        exposure as cell_exposure,
        unnest(range(age, age + coalesce(age_width, 150 - least(age, 149)))) as member_age
    from cells
    where deaths > 0 or exposure > 0
),

series as (
    select distinct
        population,
        member_sex,
        member_subgroup
    from facts
),

members as (
    select distinct
        series.*,
        if(pools_sexes, 'total', member_sex) as sex,
        if(pools_subgroups, 'all', member_subgroup) as subgroup
    from series
    cross join (values (true), (false)) as sexes (pools_sexes)
    cross join (values (true), (false)) as subgroups (pools_subgroups)
),

-- A cell is whole when its members' exposure is all there.
summed as (
    select
        {{ series_year }},
        cause_scheme,
        cause,
        cell_age as age,
        cell_width as age_width,
        {{ exact_sum('facts.deaths') }} as deaths,
        cell_exposure as exposure,
        least(min(cause_age), cell_age) as cause_age
    from facts
    inner join members using (population, member_sex, member_subgroup)
    inner join ages using ({{ series_year }}, member_age)
    group by {{ series_year }}, cause_scheme, cause, cell_age, cell_width, cell_exposure
    having sum(facts.exposure) >= cell_exposure * (1 - 1e-9)
),

covered as (
    select
        {{ series_year }},
        cause_scheme,
        cause,
        min(age) as first_age,
        max(age) as last_age,
        list(distinct cause_age) as cause_ages
    from summed
    group by all
),

age_ranges as (
    select
        {{ series_year }},
        min(cell_age) as youngest,
        max(cell_age) as oldest
    from ages
    group by all
),

-- Empty cells, kept unless they lie beyond ages that the causes do not cover.
empty_cells as (
    select
        cells.*,
        cause_scheme,
        cause,
        coalesce(list_max(list_filter(cause_ages, lambda start: start <= age)), age) as cause_age
    from cells
    inner join covered using ({{ series_year }})
    inner join age_ranges using ({{ series_year }})
    where
        deaths = 0 and exposure = 0
        and (age > first_age or first_age = youngest)
        and (age < last_age or last_age = oldest)
)

select * from summed

union all by name

select * from empty_cells
