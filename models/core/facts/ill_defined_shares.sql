-- One row for each cell whose causes are coded, to show how well its deaths are certified.

with by_scheme as (
    select
        population,
        sex,
        subgroup,
        year,
        age,
        age_width,
        cause_scheme,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('ill_defined_deaths') }} as ill_defined_deaths
    from {{ ref('int_cause_cells') }}
    where ill_defined_deaths is not null and {{ setting('min_cell_deaths') }} = 0
    group by all
)

-- Every scheme holds the same deaths, so any one serves.
select
    {{ series_year() }},
    age,
    age_width,
    if(is_nominal, null, by_scheme.deaths) as deaths,
    if(is_nominal, null, by_scheme.ill_defined_deaths) as ill_defined_deaths,
    by_scheme.ill_defined_deaths / nullif(by_scheme.deaths, 0) as ill_defined_share
from by_scheme
left join {{ ref('int_nominal_years') }} using ({{ series_year() }})
qualify
    row_number() over (partition by population, sex, subgroup, year, age order by cause_scheme) = 1
order by population, sex, subgroup, year, age
