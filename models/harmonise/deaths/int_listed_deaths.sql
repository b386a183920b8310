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
        source,
        'all' as tabulation,
        {{ series_year() }},
        age,
        age_end,
        cause_list,
        cause as code,
        measure,
        -- Two sexes may be summed here. If either is missing, so is the sum.
        if(count(value) = count(*), {{ exact_sum('value') }}, null) as value
    from {{ ref('int_counts') }}
    where cause = {{ all_causes() }} and measure in ('deaths', 'death_rate')
    group by all
),

rate_years as (
    select {{ tabulation_year }}
    from listed
    where value is not null
    group by all
    having bool_and(measure = 'death_rate')
),

exposures as (
    select
        rates.source,
        {{ series_year() }},
        age as exposure_age,
        age_end as exposure_end,
        exposure,
        ages_covered
    from {{ ref('int_rate_years') }} as rates
    inner join {{ ref('int_exposures') }} as given using (basis, {{ series_year() }})
    where not is_nominal and given.source = exposure_source and exposure is not null

    union all

    select * from {{ ref('int_nominal_exposures') }}
),

from_rates as (
    select
        {{ row }},
        min(value) as death_rate,
        {{ exact_sum('exposure') }} as person_years
    from listed
    semi join rate_years using ({{ tabulation_year }})
    inner join exposures using (source, {{ series_year() }})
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
