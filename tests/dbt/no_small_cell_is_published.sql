with cells as (
    select * from {{ ref('fct_mortality') }}
    union all by name
    select * from {{ ref('fct_cause_mortality') }}
    where deaths != 0
)

select * from cells
where deaths < {{ setting('min_cell_deaths') }} - 1e-6
