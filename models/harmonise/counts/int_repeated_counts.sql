{% set series_year = 'source, population, sex, subgroup, year, cause_list, cause, measure' %}

with counts as not materialized (
    select
        *,
        struct_pack(file_id, line, value) as entry
    from {{ ref('int_input_counts') }}
),

-- Hashing first keeps the one pass over all rows small in memory.
repeated_hashes as (
    select hash({{ series_year }}, age, age_end) as cell_hash
    from counts
    group by all
    having count(*) > 1
),

same_cells as (
    select
        {{ series_year }},
        age,
        age_end,
        arg_min(entry, (value is null, file_id, value, line)) as kept,
        arg_min(entry, (value, file_id, line)) as one,
        arg_min(entry, (-value, file_id, line)) as another,
        count(*) > count(distinct file_id) as is_within_file
    from counts
    where hash({{ series_year }}, age, age_end) in (select cell_hash from repeated_hashes)
    group by all
),

intervals as (
    select
        source,
        population,
        measure,
        file_id,
        age,
        age_end,
        min(year) as first_year,
        max(year) as last_year
    from counts
    group by all
),

wider_intervals as (
    select distinct
        wide.* exclude (first_year, last_year),
        narrow.file_id as narrow_file_id
    from intervals as wide
    inner join intervals as narrow using (source, population, measure)
    where
        wide.file_id != narrow.file_id
        and wide.first_year <= narrow.last_year and narrow.first_year <= wide.last_year
        and wide.age <= narrow.age and narrow.age_end <= wide.age_end
        and wide.age_end - wide.age > narrow.age_end - narrow.age
),

-- A filter on a list, since a join would hold all counts in memory to find, as a rule, nothing.
regridded as materialized (
    select * from counts
    where list_contains(
        (select flatten(list(distinct [file_id, narrow_file_id])) from wider_intervals), file_id
    )
),

wide_counts as (
    select * from regridded
    inner join wider_intervals using (source, population, measure, file_id, age, age_end)
),

-- Cells that another file gives in narrower ages, as when Deaths_5x1 lies beside Deaths_1x1.
wider_cells as (
    select
        {{ series_year }},
        wide.age,
        wide.age_end,
        wide.entry as one,
        struct_pack(narrow.file_id, line := min(narrow.line), value := sum(narrow.value))
            as another
    from wide_counts as wide
    inner join regridded as narrow using ({{ series_year }})
    where
        narrow.file_id = wide.narrow_file_id
        and wide.age <= narrow.age and narrow.age_end <= wide.age_end
        and wide.age_end - wide.age > narrow.age_end - narrow.age
    group by {{ series_year }}, wide.age, wide.age_end, wide.entry, narrow.file_id
),

compared as (
    select * from same_cells

    union all by name

    select * from wider_cells
),

-- One file must repeat itself exactly; two may differ by rounding. Rates do not add over ages.
conflicts as (
    select
        format(
            '{} and {} disagree: {} for {} is {:.12g} in one and {:.12g} in the other. '
            || 'Remove one of these conflicting duplicates, or give each its own population.',
            {{ place('one.file_id', 'one.line') }},
            {{ place('another.file_id', 'another.line') }},
            measure,
            concat_ws(
                ', ', population, sex, nullif(subgroup, 'all'), year,
                'age ' || coalesce(age::varchar, 'unknown'), nullif(cause, '')
            ),
            one.value,
            another.value
        ) as message
    from compared
    where
        abs(another.value - one.value) > case
            when measure = 'death_rate' and kept is null then null
            when one.file_id = another.file_id then 1e-9 * another.value
            when measure = 'death_rate' then 2e-6
            else 0.02 * least(coalesce(age_end - age, 1) + 2, 30) + 1e-6 * another.value
        end
)

select
    {{ series_year }},
    age,
    age_end,
    unnest(min(coalesce(kept, one))),
    bool_or(is_within_file) is true as is_within_file,
    count(kept) = count(*) as is_kept
from compared
group by {{ series_year }}, age, age_end

{{ refuse_any('conflicts') }}
