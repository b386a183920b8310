select
    name,
    sha256,
    bytes,
    coalesce(format, 'skipped') as format,
    -- The rows of a file of deaths would give away a suppressed total.
    if({{ setting('min_cell_deaths') }} > 0, null, row_count) as row_count
from {{ ref('stg_files') }}
order by name, sha256
