-- One row for each code and cell of each tabulation, with its deaths as the source lists them, so
-- a group still holds its parts. Where a year has rates alone, deaths are rate times exposure.

{% set tabulation_year = 'source, tabulation, ' ~ series_year() %}
{% set row = tabulation_year ~ ', age, age_end, cause_list, code' %}

with by_cause as (
    select
        {{ row }},
        measure,
        {{ exact_sum('value') }} as value
    from {{ ref('int_counts') }}
    inner join {{ ref('int_counted_codes') }} using (file_id, source, cause_list, cause)
    where left_out_as is null and measure in ('deaths', 'death_rate') and value is not null
    group by all
),

listed as not materialized (
    select * from by_cause

    union all by name

    select
        * exclude (file_id, line, cause),
        'all' as tabulation,
        {{ all_causes() }} as code
    from {{ ref('int_counts') }}
    where cause = {{ all_causes() }} and measure in ('deaths', 'death_rate')
),

rate_years as (
    select {{ tabulation_year }}
    from listed
    where value is not null
    group by all
    having bool_and(measure = 'death_rate')
),

-- The rates' own source comes first.
exposures as (
    select
        rate_years.*,
        given.age as exposure_age,
        given.age_end as exposure_end,
        given.exposure,
        given.ages_covered
    from rate_years
    inner join {{ ref('int_exposures') }} as given using ({{ series_year() }})
    where given.exposure is not null and given.basis != 'rates'
    qualify
        rank() over (
            partition by rate_years.source, tabulation, {{ series_year() }}
            order by given.source != rate_years.source, given.source
        ) = 1
),

from_rates as (
    select
        {{ row }},
        min(value) as death_rate,
        {{ exact_sum('exposure') }} as person_years
    from listed
    inner join exposures using ({{ tabulation_year }})
    where measure = 'death_rate' and exposure_age >= age and exposure_end <= age_end
    group by {{ row }}
    having sum(ages_covered) = age_end - age
)

select
    {{ row }},
    value as deaths,
    false as is_from_rate
from listed
anti join rate_years using ({{ tabulation_year }})
where measure = 'deaths'

union all

select
    {{ row }},
    -- A rate is missing where nobody was exposed.
    if(person_years = 0, 0, death_rate * person_years) as deaths,
    true as is_from_rate
from from_rates
