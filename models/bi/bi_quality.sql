-- One row for each finding of data_quality, with labels in place of codes.

select
    coalesce(populations.label, findings.population) as population,
    findings.population as population_code,
    sexes.label as sex,
    coalesce(subgroups.label, findings.subgroup) as subgroup,
    findings.severity,
    findings.check_name,
    findings.file,
    findings.message
from {{ published('data_quality') }} as findings
left join {{ published('dim_population') }} as populations using (population)
left join {{ published('dim_sex') }} as sexes using (sex)
left join {{ published('dim_subgroup') }} as subgroups using (subgroup)
