-- One row for each input file. Under min_cell_deaths only its name and format are published: its
-- rows or bytes give a withheld total away, and a guess at a hidden count can be tried on its hash.
select
    name,
    if({{ setting('min_cell_deaths') }} = 0, sha256, null) as sha256,
    if({{ setting('min_cell_deaths') }} = 0, bytes, null) as bytes,
    coalesce(format, 'skipped') as format,
    if({{ setting('min_cell_deaths') }} = 0, row_count, null) as row_count
from {{ ref('stg_files') }}
order by name, sha256
