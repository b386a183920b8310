{{ config(materialized='ephemeral') }}

-- One row for each fact by cause, and a zero for each cause that min_cell_deaths hides in a cell,
-- since the analyses need every cause at every age.

with protected as not materialized (
    select * from {{ ref('fct_cause_mortality') }}
    where {{ setting('min_cell_deaths') }} > 0
),

cells as (
    select distinct
        population,
        sex,
        subgroup,
        cause_scheme,
        year,
        age,
        age_width,
        exposure,
        cause_age
    from protected
),

causes as (
    select distinct
        population,
        cause_scheme,
        cause
    from protected
)

select * from {{ ref('fct_cause_mortality') }}

union all by name

select
    *,
    0 as deaths
from cells
inner join causes using (population, cause_scheme)
anti join protected using (population, sex, subgroup, cause_scheme, cause, year, age)
