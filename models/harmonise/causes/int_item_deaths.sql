{% set series_year = 'source, population, sex, subgroup, year' %}

with by_cause as (
    select
        counts.source,
        items.dataset,
        counts.population,
        counts.sex,
        counts.subgroup,
        counts.year,
        counts.age,
        counts.age_end,
        counts.cause_list,
        items.item,
        counts.measure,
        {{ exact_sum('counts.value') }} as value
    from {{ ref('int_counts') }} as counts
    inner join {{ ref('int_cause_items') }} as items using (file_id, source, cause_list, cause)
    where
        items.left_out_as is null
        and counts.measure in ('deaths', 'death_rate')
        and counts.value is not null
    group by all
),

tallies as not materialized (
    select * from by_cause

    union all by name

    select
        * exclude (file_id, line, cause),
        'all' as dataset,
        '' as item
    from {{ ref('int_counts') }}
    where cause = '' and measure in ('deaths', 'death_rate')
),

only_rates as (
    select
        {{ series_year }},
        dataset
    from tallies
    where value is not null
    group by all
    having bool_and(measure = 'death_rate')
),

exposures as (
    select
        only_rates.*,
        denominators.age as exposure_age,
        denominators.age_end as exposure_end,
        denominators.exposure,
        denominators.span
    from only_rates
    inner join {{ ref('int_denominators') }} as denominators using (population, sex, subgroup, year)
    where denominators.exposure is not null and denominators.basis != 'rates'
    qualify
        rank() over (
            partition by only_rates.source, dataset, population, sex, subgroup, year
            order by denominators.source != only_rates.source, denominators.source
        ) = 1
),

from_rates as (
    select
        rates.* exclude (measure, value),
        {{ exact_sum('exposure') }} as exposed,
        -- A rate is missing where nobody was exposed.
        if(exposed = 0, 0, min(rates.value) * exposed) as deaths,
        true as is_from_rate
    from tallies as rates
    inner join exposures using ({{ series_year }}, dataset)
    where measure = 'death_rate' and exposure_age >= age and exposure_end <= age_end
    group by {{ series_year }}, dataset, age, age_end, cause_list, item
    having sum(span) = age_end - age
)

select
    * exclude (measure, value),
    value as deaths,
    false as is_from_rate
from tallies
anti join only_rates using ({{ series_year }}, dataset)
where measure = 'deaths'

union all by name

select * exclude (exposed) from from_rates
