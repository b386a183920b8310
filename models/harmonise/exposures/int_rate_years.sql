-- One row for each source and series-year that has death rates, with the exposures that turn them
-- into deaths if it has no deaths. If none fit the rates' ages, the year `is_nominal`.

with rates as (
    select
        source,
        {{ series_year() }},
        bool_or(cause = {{ all_causes() }}) as has_all_causes,
        list(distinct age) || list(distinct age_end) as rate_bounds
    from {{ ref('int_counts') }}
    where measure = 'death_rate' and value is not null and age is not null and sex != 'unknown'
    group by all
),

with_deaths as (
    select distinct
        source,
        {{ series_year() }}
    from {{ ref('int_counts') }}
    semi join rates using (source, {{ series_year() }})
    where measure = 'deaths' and value is not null
),

exposures as (
    select
        source as exposure_source,
        basis,
        {{ series_year() }},
        list(age) || list(age_end) as exposure_bounds
    from {{ ref('int_exposures') }}
    semi join rates using ({{ series_year() }})
    where basis != 'rates'
    group by all
    having count(exposure) > 0
),

matched as (
    select
        rates.*,
        exposure_source,
        basis,
        list_has_all(exposure_bounds, rate_bounds) is true as fits
    from rates
    left join exposures using ({{ series_year() }})
    left join {{ ref('int_sources') }} as sources on exposures.exposure_source = sources.source
    -- In the order of int_exposure_sources, so that the facts give the rates back.
    qualify
        row_number() over (
            partition by rates.source, {{ series_year() }}
            order by
                exposure_source != rates.source, requested_rank, not has_best_exposure,
                exposure_source, basis
        ) = 1
)

select
    source,
    {{ series_year() }},
    exposure_source,
    basis,
    has_all_causes and not fits and (source, {{ series_year() }}) not in (select * from with_deaths)
        as is_nominal
from matched
