-- One row for each sex, and one for both together.

select *
from (
    values
    ('female', 'Women', 1, false),
    ('male', 'Men', 2, false),
    ('total', 'Both sexes', 3, true)
) as sexes (sex, label, sort_order, is_total)
