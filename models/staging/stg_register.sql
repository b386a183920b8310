{{ config(database='scratch') }}
-- depends_on: {{ ref('read_input') }}

select * from {{ source('persons', 'register') }}
