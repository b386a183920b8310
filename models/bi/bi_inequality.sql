-- One row for each population, subgroup and year, with the sexes as columns.

select
    populations.label as population,
    longevity.population as population_code,
    subgroups.label as subgroup,
    subgroups.subgroup_rank,
    longevity.year,
    make_date(longevity.year, 1, 1) as date,
    longevity.first_age as from_age,
    {{ by_sex('life_expectancy', 'life_expectancy_no_sum') }}
from {{ published('longevity') }} as longevity
inner join {{ published('dim_population') }} as populations using (population)
inner join {{ published('dim_subgroup') }} as subgroups using (subgroup)
where longevity.subgroup != 'all' and longevity.is_reliable and longevity.last_age is null
group by all
