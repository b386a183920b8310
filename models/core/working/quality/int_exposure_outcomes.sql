{{ config(materialized='ephemeral') }}

-- One row for each file, measure of population and outcome, with the sum of the file's numbers.

with lacking as (
    select * from {{ ref('int_aligned_counts') }}
    where deaths is null or exposure is null
),

in_facts as (
    select paired.*
    from {{ ref('int_paired_exposures') }} as paired
    anti join lacking
        on
            paired.tabulation_id = lacking.tabulation_id
            and paired.age >= lacking.age and paired.age < lacking.age_end
),

-- The numbers behind a year's exposure, by its basis.
origins (basis, measure, years_later) as (
    values
    ('exposure', 'exposure', 0),
    ('mid_year', 'mid_year', 0),
    ('stocks', 'january_1', 0),
    ('stocks', 'december_31', 0),
    ('stocks', 'january_1', 1),
    ('stocks', 'december_31', -1)
),

used as (
    select distinct
        source,
        population,
        sex,
        subgroup,
        year + years_later as year,
        age,
        measure,
        if(basis = 'stocks', 'averaged', 'in_facts') as used_as
    from in_facts
    inner join origins using (basis)
),

rivals as (
    select
        source,
        basis,
        {{ series_year() }}
    from {{ ref('int_exposure_sources') }}
    where choice > 1
)

select
    file_id,
    measure,
    case
        when used_as is not null and cause = {{ all_causes() }} then used_as
        when (source, measure, {{ series_year() }}) in (select * from rivals) then 'better_source'
        else 'not_needed'
    end as outcome,
    {{ exact_sum('value') }} as amount
from {{ ref('int_counts') }}
left join used using (source, {{ series_year() }}, age, measure)
where measure not in ('deaths', 'death_rate') and value is not null
group by all
