{{ config(materialized='mortalis_view') }}

-- One row for each count of deaths and each exposure of a chosen tabulation, in its own age group.

with chosen as (
    select * from {{ ref('int_tabulations') }}
    where is_chosen
),

lone_causes as (
    select * from chosen
    where not is_all_causes
)

select
    tabulation_id,
    age,
    given.age_end,
    given.deaths,
    given.deaths is null as is_missing
from {{ ref('int_deaths') }} as given
inner join chosen using (source, {{ series_year() }})
where given.tabulation = if(is_sexless, sexless_from, chosen.tabulation)

union all by name

-- Beside all causes a suppressed cause counts as none. On its own it must not give a rate of zero.
select
    tabulation_id,
    age,
    counts.age_end,
    true as is_missing
from {{ ref('int_counts') }} as counts
inner join lone_causes using (source, {{ series_year() }})
where measure = 'deaths' and age is not null
group by tabulation_id, age, counts.age_end
having count(value) = 0

union all by name

select
    tabulation_id,
    age,
    age_end,
    exposure,
    ages_covered
from {{ ref('int_paired_exposures') }}

union all by name

select
    tabulation_id,
    age,
    nominal.age_end,
    exposure,
    ages_covered
from {{ ref('int_nominal_exposures') }} as nominal
inner join chosen using (source, {{ series_year() }})
