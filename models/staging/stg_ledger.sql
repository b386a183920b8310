-- depends_on: {{ ref('read_input') }}

select * from {{ source('raw', 'ledger') }}
