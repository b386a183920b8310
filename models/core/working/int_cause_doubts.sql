-- One row for each population, subgroup and year in which so many deaths have an ill-defined cause
-- that the other causes are understated. The share must pass the limit by more than chance would.

with sums as (
    select
        population,
        wholes.subgroup,
        year,
        {{ exact_sum('deaths') }} as all_deaths,
        {{ exact_sum('ill_defined_deaths') }} as ill_defined
    from {{ ref('int_cause_cells') }} as cells
    cross join unnest(list_distinct([cells.subgroup, 'all'])) as wholes (subgroup)
    where ill_defined_deaths is not null
    group by population, wholes.subgroup, year, cause_scheme
)

select
    population,
    subgroup,
    year,
    if(
        {{ setting('min_cell_deaths') }} > 0,
        {{ threshold('ill_defined_share') }}::double,
        max(ill_defined / all_deaths)
    ) as ill_defined_share,
    format(
        '{} of the deaths have an ill-defined cause, so the other causes are uncertain.',
        if(
            {{ setting('min_cell_deaths') }} > 0,
            format('Over {:.0f}%', 100 * {{ threshold('ill_defined_share') }}::double),
            format('{:.0f}%', 100 * max(ill_defined / all_deaths))
        )
    ) as cause_doubt
from sums
where ill_defined - 2 * sqrt(ill_defined) > {{ threshold('ill_defined_share') }} * all_deaths
group by population, subgroup, year
