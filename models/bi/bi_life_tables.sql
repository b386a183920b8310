-- One row for each population, year and age, with the sexes as columns.

select
    populations.label as population,
    life_tables.population as population_code,
    life_tables.year,
    make_date(life_tables.year, 1, 1) as date,
    life_tables.age,
    {{ age_label('age', 'age_width') }} as age_group,
    {{ by_sex('qx', 'death_probability_no_sum') }},
    {{ by_sex('lx', 'survivors_no_sum') }},
    {{ by_sex('ex', 'life_expectancy_no_sum') }}
from {{ published('life_tables') }} as life_tables
inner join {{ published('dim_population') }} as populations using (population)
where life_tables.subgroup = 'all' and life_tables.is_reliable
group by all
