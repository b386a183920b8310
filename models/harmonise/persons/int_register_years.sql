{{ config(database='scratch', materialized='mortalis_view') }}

-- One row for each person and year at risk: no duplicate, and none after death.
with until_death as not materialized (
    select
        register.* exclude (file_id, death_year),
        coalesce(register.year = people.death_year, false) as died,
        people.has_repeated_year
    from {{ ref('stg_register') }} as register
    inner join {{ ref('int_register_people') }} as people using (register, person)
    where register.year <= coalesce(people.death_year, register.year)
),

-- Only the few people with a repeated year need their rows compared.
distinct_repeats as (
    select distinct * from until_death
    where has_repeated_year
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
