-- One row for each version and setting, as recorded once the input has been read.
-- depends_on: {{ ref('read_input') }}

select
    kind,
    key,
    value
from {{ source('raw', 'build') }}
order by kind desc, key asc
