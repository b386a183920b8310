-- One row an age, not an interval: `age_width` is NULL for an open one, and NULL joins to nothing.
with ages as (
    select unnest(range(greatest(max(age), 130) + 1))::integer as age
    from {{ ref('fct_mortality') }}
)

select
    age,
    age::varchar as label,
    age + 1 as sort_order,
    age // 5 * 5 as five_year_age,
    format('{:02d}-{:02d}', age // 5 * 5, age // 5 * 5 + 4) as five_year_label,
    case
        when age < 1 then '00'
        when age < 15 then '01-14'
        when age < 45 then '15-44'
        when age < 65 then '45-64'
        when age < 85 then '65-84'
        else '85+'
    end as broad_label
from ages
order by age
