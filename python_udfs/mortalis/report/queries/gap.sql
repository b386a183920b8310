select population, sex, year, first_age as age, gap, gap_lower_95 as lower_95,
    gap_upper_95 as upper_95
from inequality_indices
where is_reliable and gap is not null
