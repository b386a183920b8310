-- One row for each forecast model and each scenario of the user's, to label and order them in
-- charts.

with catalogue as (
    select unnest(forecast_catalogue([{ 'model': 'all' }]), recursive := true)
),

given as (
    select {{ setting('scenarios') }} as definitions
),

listed as (
    select * from catalogue

    union all by name

    select
        defined.key as name,
        defined.key as label,
        'scenario' as family,
        'A scenario: ' || defined.value as description
    from given
    cross join json_each(given.definitions) as defined
)

select
    name as model,
    label,
    family,
    description,
    row_number() over (
        order by
            list_position(
                ['combined', 'single', 'cohort', 'coherent', 'cause', 'multinomial', 'scenario'],
                family
            ),
            name
    )::integer as sort_order
from listed
order by sort_order
