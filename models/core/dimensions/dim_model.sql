-- One row for each forecast model that Mortalis has, to label and order them in charts.

with catalogue as (
    select unnest(forecast_catalogue([{ 'model': 'all' }]), recursive := true)
)

select
    name as model,
    label,
    family,
    description,
    row_number() over (
        order by list_position(['combined', 'single', 'cohort', 'coherent', 'cause'], family), name
    )::integer as sort_order
from catalogue
order by sort_order
