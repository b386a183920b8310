-- One row for each cell that the input gives more than once, so that it counts once. `is_kept` is
-- false where narrower ages stand in for it. `conflict` holds two of its values that disagree,
-- and its value is then missing.

{% set cell = 'source, ' ~ series_year() ~ ', cause_list, cause, measure, age, age_end' %}

with counts as not materialized (
    select
        *,
        struct_pack(file_id, line, value) as entry
    from {{ ref('int_input_counts') }}
),

-- Hashing first keeps the one pass over all rows small in memory.
repeated_hashes as (
    select hash({{ cell }}) as cell_hash
    from counts
    group by all
    having count(*) > 1
),

repeats as (
    select
        {{ cell }},
        arg_min(entry, (value is null, file_id, value, line)) as kept,
        arg_min(entry, (value, file_id, line)) as one,
        arg_min(entry, (-value, file_id, line)) as another,
        count(*) > count(distinct file_id) as is_within_file
    from counts
    where hash({{ cell }}) in (select cell_hash from repeated_hashes)
    group by all

    union all by name

    select * from {{ ref('int_regrouped_counts') }}
),

-- One file must repeat itself exactly; two may differ by rounding. Rates do not add over ages.
compared as (
    select
        *,
        abs(another.value - one.value) > case
            when measure = 'death_rate' and kept is null then null
            when one.file_id = another.file_id then {{ threshold('negligible') }} * another.value
            when measure = 'death_rate' then {{ threshold('rounded_rate') }}
            else
                {{ threshold('rounded_count') }}
                * least(coalesce(age_end - age, 1) + 2, {{ threshold('rounded_ages') }})
                + {{ threshold('rounded_share') }} * another.value
        end as disagrees
    from repeats
)

select
    {{ cell }},
    min(coalesce(kept, one)).file_id as file_id,
    min(coalesce(kept, one)).line as line,
    if(bool_or(disagrees), null, min(coalesce(kept, one)).value) as value,
    bool_or(is_within_file) is true as is_within_file,
    count(kept) = count(*) as is_kept,
    min(struct_pack(one, another)) filter (disagrees) as conflict
from compared
group by {{ cell }}
