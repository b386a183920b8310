{{ config(materialized='mortalis_view') }}

-- One row for each number of the input, with its repeats taken out. Deaths by sex that can only
-- meet a population of both sexes have the sex `total` from here on.

with once as (
    select counts.*
    from {{ ref('int_input_counts') }} as counts
    anti join {{ ref('int_repeated_counts') }} as repeats
        on
            (counts.source, counts.population, counts.sex, counts.subgroup, counts.year)
            = (repeats.source, repeats.population, repeats.sex, repeats.subgroup, repeats.year)
            and (counts.cause_list, counts.cause, counts.measure)
            = (repeats.cause_list, repeats.cause, repeats.measure)
            and counts.age is not distinct from repeats.age
            and counts.age_end is not distinct from repeats.age_end

    union all by name

    select * exclude (is_within_file, is_kept, conflict)
    from {{ ref('int_repeated_counts') }}
    where is_kept
)

select once.* replace (if(is_summed, 'total', sex) as sex)
from once
left join {{ ref('int_pooled_sexes') }} using (source, population, subgroup, year)
