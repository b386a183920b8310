{{ config(database='scratch') }}

-- One row for each population, sex, affluence group, year, age and cause of death: people,
-- deaths and sums of amounts.
with cells as (
    select
        population::varchar as population,
        sex::varchar as sex,
        affluence_group,
        year,
        age,
        if(died, cause_list, null)::varchar as cause_list,
        if(died, cause, null)::varchar as cause,
        count(*) as people,
        count_if(died) as deaths,
        {% for amount in ('income', 'wealth', 'affluence') %}
            count({{ amount }}) as {{ amount }}_known,
            fsum({{ amount }}) as {{ amount }}_sum,
            fsum({{ amount }} * {{ amount }}) as {{ amount }}_squares,
        {% endfor %}
        count_if(is_married) as married_sum,
        count(is_married) as married_known,
        count_if(is_urban) as urban_sum,
        count(is_urban) as urban_known,
        count_if(has_higher_education) as higher_education_sum,
        count(has_higher_education) as higher_education_known,
        count_if(is_filled and affluence is not null) as filled,
        count_if(has_unknown_spouse) as unknown_spouses
    from {{ ref('int_affluence_groups') }}
    where age >= {{ literal(var('affluence_ages')[0]) }}
    group by all
)

select
    * exclude (affluence_group),
    {{ affluence_label('affluence_group', 'sex') }} as subgroup
from cells
