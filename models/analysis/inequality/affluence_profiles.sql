{% set amounts = ('income', 'wealth', 'affluence') %}

-- One row for each affluence group, before and from the freeze age.
with cells as (
    select
        *,
        age >= {{ setting('affluence_freeze_age') }} as is_frozen
    from {{ ref('int_affluence_cells') }}
),

bands as (
    select
        population,
        is_frozen,
        min(age)::integer as first_age,
        max(age)::integer as last_age
    from cells
    group by all
),

yearly as (
    select
        population,
        sex,
        subgroup,
        is_frozen,
        year,
        sum(columns('people|_known|_sum|_squares'))
    from cells
    group by all
),

-- A figure is shown only if enough different people are behind it, as those of one year are.
totals as (
    select
        population,
        sex,
        subgroup,
        is_frozen,
        greatest(5, {{ setting('min_cell_deaths') }}) as fewest,
        sum(people) as people,
        {% for name in amounts + ('married', 'urban', 'higher_education') %}
            if(max({{ name }}_known) >= fewest, sum({{ name }}_known), null) as {{ name }}_count,
        {% endfor %}
        sum(columns('_sum|_squares'))
    from yearly
    group by all
)

select
    population,
    totals.sex,
    totals.subgroup,
    bands.first_age,
    bands.last_age,
    -- Set against exposure, an exact count would give deaths away.
    if({{ setting('min_cell_deaths') }} = 0, totals.people, null)::bigint as person_years,
    -- An amount that the register lacks is zero for everyone.
    {% for name in amounts %}
        {% set is_given = 'sum(' ~ name ~ '_squares) over (partition by population) > 0' %}
        if({{ is_given }}, round({{ name }}_sum / {{ name }}_count, 2), null) as {{ name }}_mean,
        if({{ is_given }}, round(sqrt(abs(
            {{ name }}_squares - {{ name }}_sum ** 2 / {{ name }}_count
        ) / ({{ name }}_count - 1)), 2), null) as {{ name }}_sd,
    {% endfor %}
    round(married_sum / married_count, 3) as married_share,
    round(urban_sum / urban_count, 3) as urban_share,
    round(higher_education_sum / higher_education_count, 3) as higher_education_share
from totals
inner join bands using (population, is_frozen)
order by all
