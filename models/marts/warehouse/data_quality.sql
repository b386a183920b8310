select
    severity,
    check_name,
    file,
    population,
    sex,
    subgroup,
    message
from {{ ref('int_input_quality') }}
order by severity desc, check_name asc, file asc, population asc, sex asc, subgroup asc, message asc
