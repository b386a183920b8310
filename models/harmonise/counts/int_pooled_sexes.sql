-- One row for each source, population, subgroup and year that has deaths by sex, while the only
-- population is of both sexes together. Its deaths must be added up to meet it. `is_summed` is
-- false if the source gives that sum itself.

with present as (
    select distinct
        source,
        {{ series_year() }},
        measure
    from {{ ref('int_input_counts') }}
    where value is not null
),

without_sexes as (
    select
        population,
        year,
        list(distinct subgroup) as subgroups
    from present
    where measure != 'deaths'
    group by all
    having bool_and(sex = 'total') and not bool_and(measure = 'death_rate')
)

select
    source,
    population,
    subgroup,
    year,
    not bool_or(sex = 'total') as is_summed
from present
inner join without_sexes using (population, year)
where measure = 'deaths' and subgroup in subgroups
group by all
having bool_or(sex = 'female') and bool_or(sex = 'male')
