{{ config(materialized='ephemeral') }}

{% set first_age, last_age = var('affluence_ages') %}

-- Step 5. One row for each person and year, with their group among those of their population,
-- year, age, sex and marital status.
with positions as (
    select
        *,
        row_number() over (
            cell order by
                affluence nulls last,
                -- Ties are split by a multiplicative hash of the id.
                ((person % 2147483647)::bigint * 1327217885 % 2147483647)::integer,
                person
        ) as position,
        count(affluence) over cell as ranked
    from {{ ref('int_affluence_index') }}
    where
        age >= least({{ literal(first_age) }}, {{ setting('affluence_freeze_age') }})
        and age <= {{ literal(last_age) }}
    window cell as (partition by population, year, age, sex, marital_status)
)

-- The middle of a person's share of the cell decides, so a small cell spreads evenly over the
-- groups instead of filling the poorest ones.
select
    * exclude (marital_status, position, ranked),
    case
        when affluence is not null
            then (2 * position - 1) * {{ setting('affluence_groups') }} // (2 * ranked) + 1
    end::smallint as ranked_group
from positions
