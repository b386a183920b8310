select
    notes.severity,
    notes.check_name,
    files.name as file,
    null::varchar as population,
    null::varchar as sex,
    null::varchar as subgroup,
    notes.message
from {{ source('raw', 'notes') }} as notes
left join {{ source('raw', 'files') }} as files using (file_id)
