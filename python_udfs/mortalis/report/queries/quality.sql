-- The counts of doubtful results become one note for each table that a chart draws.
with findings as (
    select *, regexp_extract(message, '^([\d,]+) (of .+?) are doubtful or missing \(status \w+ in (\w+)\)',
            ['found', 'whole', 'name']) as counted,
        severity = 'info' and sex is null and message like '%(status % in %)%' as is_tally
    from data_quality
),
notes as (
    select population, sex, subgroup, severity, file,
        regexp_replace(message, ' \(status \w+ in \w+\)', '') as message
    from findings
    where not is_tally
    union all by name
    select population, severity, format('{:t,} {} are doubtful or missing, and are not drawn. The table {} says why.',
        sum(try_cast(replace(counted.found, ',', '') as bigint))::bigint, counted.whole, counted.name) as message
    from findings
    where is_tally and counted.name in ('aging_rates', 'cause_deleted_life_expectancy', 'excess_deaths',
        'inequality_indices', 'life_expectancy_decomposition', 'smoothed_rates', 'standardised_rates')
    group by population, severity, counted.whole, counted.name
)
select distinct dim_population.population, severity,
    concat_ws(', ', file, dim_sex.label, dim_subgroup.label) as about, message
from notes
join dim_population on coalesce(notes.population = dim_population.population, true)
left join dim_sex using (sex)
left join dim_subgroup on dim_subgroup.subgroup = notes.subgroup and notes.subgroup != 'all'
