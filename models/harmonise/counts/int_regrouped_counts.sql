-- One row for each count that another file gives in narrower ages, as when HMD's Deaths_5x1 lies
-- beside Deaths_1x1: `one` is the count, and `another` the sum of the narrower ones.

{% set quantity = 'source, ' ~ series_year() ~ ', cause_list, cause, measure' %}

with age_groups as (
    select
        source,
        population,
        measure,
        file_id,
        age,
        age_end,
        min(year) as first_year,
        max(year) as last_year
    from {{ ref('int_input_counts') }}
    group by all
),

wide_groups as (
    select distinct
        source,
        population,
        measure,
        wide.file_id,
        wide.age,
        wide.age_end,
        narrow.file_id as narrow_file_id
    from age_groups as wide
    inner join age_groups as narrow using (source, population, measure)
    where
        wide.file_id != narrow.file_id
        and wide.first_year <= narrow.last_year and narrow.first_year <= wide.last_year
        and wide.age <= narrow.age and narrow.age_end <= wide.age_end
        and wide.age_end - wide.age > narrow.age_end - narrow.age
),

-- A filter on a list, since a join would hold all counts in memory to find, as a rule, nothing.
counts as materialized (
    select * from {{ ref('int_input_counts') }}
    where list_contains(
        (select flatten(list(distinct [file_id, narrow_file_id])) from wide_groups), file_id
    )
),

wide_counts as (
    select * from counts
    inner join wide_groups using (source, population, measure, file_id, age, age_end)
)

select
    {{ quantity }},
    wide.age,
    wide.age_end,
    struct_pack(wide.file_id, wide.line, wide.value) as one,
    struct_pack(narrow.file_id, line := min(narrow.line), value := sum(narrow.value)) as another
from wide_counts as wide
inner join counts as narrow using ({{ quantity }})
where
    narrow.file_id = wide.narrow_file_id
    and wide.age <= narrow.age and narrow.age_end <= wide.age_end
    and wide.age_end - wide.age > narrow.age_end - narrow.age
group by {{ quantity }}, wide.age, wide.age_end, wide.file_id, wide.line, wide.value, narrow.file_id
-- A population that is blank in the narrow ages is taken from the wide one.
having count(narrow.value) > 0 or measure in ('deaths', 'death_rate')
