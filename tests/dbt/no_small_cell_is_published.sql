select 'fct_mortality' as place, population, sex, subgroup, year, age
from {{ ref('fct_mortality') }}
where deaths < {{ setting('min_cell_deaths') }} - 1e-6

union all

select 'fct_cause_mortality', population, sex, subgroup, year, age
from {{ ref('fct_cause_mortality') }}
where deaths != 0 and deaths < {{ setting('min_cell_deaths') }} - 1e-6
