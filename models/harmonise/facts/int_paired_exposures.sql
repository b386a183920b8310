-- One row for each exposure that a chosen tabulation takes: all those of its best source, and those
-- of the next at ages where the best has none.

with chosen as (
    select
        tabulation_id,
        first_age,
        age_end as last_age_end,
        is_death_records
    from {{ ref('int_tabulations') }}
    inner join {{ ref('int_sources') }} using (source)
),

-- Only the ages that the deaths could cover. Death records, and a table that runs to the end of
-- life, cover all of any group that they reach.
offered as not materialized (
    select
        tabulation_id,
        choice,
        source,
        basis,
        {{ series_year() }},
        age,
        age_end,
        exposure * weight as exposure,
        if(exposure is null, 0, ages_covered / (part_count * year_count)) as ages_covered,
        last_age_end - first_age as ages_wanted,
        file_id,
        line
    from {{ ref('int_exposures') }}
    inner join {{ ref('int_exposure_sources') }} using (source, basis, {{ series_year() }})
    inner join chosen using (tabulation_id)
    where
        age < last_age_end and age_end > first_age
        and (
            is_death_records
            or (
                age >= first_age
                and (age_end <= last_age_end or last_age_end >= {{ threshold('last_age_of_life') }})
            )
        )
),

best as (
    select * from offered
    where choice = 1
),

complete as (
    select tabulation_id
    from best
    group by all
    having {{ covers('sum(ages_covered)', 'min(ages_wanted)') }}
),

fills as (
    select offered.*
    from offered
    anti join complete using (tabulation_id)
    anti join best
        on
            offered.tabulation_id = best.tabulation_id and best.exposure is not null
            and offered.age < best.age_end and best.age < offered.age_end
    where choice > 1 and exposure is not null and basis != 'rates'
    qualify choice = min(choice) over (partition by tabulation_id)
)

select * exclude (ages_wanted) from best
union all
select * exclude (ages_wanted) from fills
