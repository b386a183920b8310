select
    kind,
    key,
    value
from {{ source('build', 'build') }}
order by kind desc, key asc
