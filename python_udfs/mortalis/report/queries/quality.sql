select dim_population.population, severity,
    concat_ws(', ', file, dim_sex.label, dim_subgroup.label) as about,
    regexp_replace(message, ' \(status \w+ in \w+\)', '') as message
from data_quality
join dim_population on coalesce(data_quality.population = dim_population.population, true)
left join dim_sex using (sex)
left join dim_subgroup
    on dim_subgroup.subgroup = data_quality.subgroup and data_quality.subgroup != 'all'
