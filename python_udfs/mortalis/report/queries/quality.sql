select dim_population.population, severity, check_name,
    concat_ws(', ', file, sex, nullif(subgroup, 'all')) as about, message
from data_quality
join dim_population on coalesce(data_quality.population = dim_population.population, true)
