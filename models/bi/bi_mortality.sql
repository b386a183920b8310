-- One row for each population, sex, subgroup, year and age that has both deaths and exposure, so
-- that the ratio of their sums is a death rate under any filter.

select
    populations.label as population,
    facts.population as population_code,
    sexes.label as sex,
    subgroups.label as subgroup,
    facts.year,
    make_date(facts.year, 1, 1) as date,
    {{ age_columns('facts') }},
    facts.deaths,
    facts.exposure
from {{ published('fct_mortality') }} as facts
inner join {{ published('dim_population') }} as populations using (population)
inner join {{ published('dim_sex') }} as sexes using (sex)
inner join {{ published('dim_subgroup') }} as subgroups using (subgroup)
{{ join_bands('facts', published('fct_mortality')) }}
where facts.deaths is not null and facts.exposure is not null and not {{ is_misleading('facts') }}
