-- One row for each population and year, observed or forecast. The sexes are columns, so a chart of
-- one population by year is right whichever aggregate its tool picks.

select
    populations.label as population,
    timeline.population as population_code,
    timeline.year,
    make_date(timeline.year, 1, 1) as date,
    timeline.kind,
    timeline.age as from_age,
    {{ by_sex('life_expectancy', 'life_expectancy_no_sum') }},
    {{ by_sex("case when kind = 'forecast' then lower_95 end", 'lower_95_no_sum') }},
    {{ by_sex("case when kind = 'forecast' then upper_95 end", 'upper_95_no_sum') }}
from {{ published('life_expectancy_timeline') }} as timeline
inner join {{ published('dim_population') }} as populations using (population)
where timeline.subgroup = 'all' and timeline.is_reliable and timeline.is_partial is not true
group by all
