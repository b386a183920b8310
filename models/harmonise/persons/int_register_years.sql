{{ config(database='scratch', materialized='mortalis_view') }}

-- One row for each person and year at risk: no duplicate, and none after death.
with irregular as not materialized (
    -- Everybody else's rows are right as they stand, which keeps the join small.
    select * from {{ ref('int_register_people') }}
    where
        has_repeated_year
        or last_year > death_year
        or (death_year is not null and not has_row_in_death_year)
),

until_death as not materialized (
    select
        register.* exclude (file_id, death_year),
        coalesce(register.year = coalesce(irregular.death_year, register.death_year), false)
            as died,
        coalesce(irregular.has_repeated_year, false) as has_repeated_year
    from {{ ref('stg_register') }} as register
    left join irregular using (register, person)
    where register.year <= coalesce(irregular.death_year, register.year)
),

-- Only the few people with a repeated year need their rows compared.
repeaters as (
    select * from irregular
    where has_repeated_year
),

distinct_repeats as (
    select distinct * from until_death
    semi join repeaters using (register, person)
),

repeats_once as (
    select * from distinct_repeats
    qualify count(*) over (partition by register, person, year) = 1 or {{ refuse(
        "'The register of ' || population || ' has rows that differ for one person in ' || year"
        ~ " || '. Keep one row for each person_id and year.'"
    ) }}
)

select * exclude (has_repeated_year) from until_death
where not has_repeated_year
union all
select * exclude (has_repeated_year) from repeats_once
