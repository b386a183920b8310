select
    counts.population,
    counts.sex,
    counts.subgroup,
    'source' as cause_scheme,
    counts.cause,
    counts.year,
    counts.age,
    counts.age_width,
    counts.value as deaths,
    counts.value as deaths_unadjusted,
    facts.exposure,
    counts.value / nullif(facts.exposure, 0) as death_rate,
    null::integer as icd_revision
from {{ source('raw', 'counts') }} as counts
inner join {{ ref('fct_mortality') }} as facts using (population, sex, subgroup, year, age)
where counts.cause_list = 'label' and counts.measure = 'deaths'
order by all
