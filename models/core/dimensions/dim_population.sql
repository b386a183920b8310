-- One row for each population in the facts, with its name and the years that it covers.

with years as (
    select
        population,
        year
    from {{ ref('fct_mortality') }}
    union all
    select
        population,
        year
    from {{ ref('fct_cause_mortality') }}
),

coverage as (
    select
        population,
        min(year) as first_year,
        max(year) as last_year
    from years
    group by population
),

labels as (
    select
        population,
        min(label) as label
    from {{ ref('stg_populations') }}
    group by population
),

labelled as (
    select
        coverage.*,
        coalesce(labels.label, population) as label
    from coverage
    left join labels using (population)
)

select
    population,
    label,
    (row_number() over (order by lower(label), population))::integer as sort_order,
    first_year,
    last_year
from labelled
order by sort_order
