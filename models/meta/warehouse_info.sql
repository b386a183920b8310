select
    kind,
    key,
    value
from {{ source('raw', 'build') }}
order by kind desc, key asc
