-- One row for each chosen tabulation and each series-year whose exposure it could take: its own, or
-- the sexes, subgroups and years that sum to it. `choice` is 1 for the best: the deaths' own source
-- comes first, and deaths over rates last. The exposure is to be multiplied by `weight`.

with candidates as (
    select distinct
        source,
        basis,
        {{ series_year() }},
        case basis
            when 'exposure' then years_of_exposure
            when 'mid_year' then years_of_population
            when 'rates' then years_of_deaths
        end as own_period,
        own_period is not null as is_period,
        -- Person-years are a sum over the period, and a population is its mean.
        if(is_period and basis != 'mid_year', own_period, 1) as years_summed
    from {{ ref('int_exposures') }}
    left join {{ ref('int_periods') }} using (source, {{ series_year() }})
    where exposure is not null
),

matches as (
    {{ match_to_tabulations('candidates', 'basis') }}
),

ranked as (
    select
        matches.*,
        dense_rank() over (
            partition by tabulation_id
            order by
                basis = 'rates',
                not is_same_source,
                requested_rank,
                not has_best_exposure,
                source, basis, sums_subgroups, sums_sexes
        ) as choice
    from matches
    inner join {{ ref('int_sources') }} using (source)
    where has_counts
),

-- Deaths of a period take the mean of the single years in it that have an exposure.
period_years as (
    select
        *,
        year - (period_years - 1) // 2 as first_year,
        unnest(if(is_period, [year], range(first_year, first_year + period_years))) as exposure_year
    from ranked
)

select
    tabulation_id,
    choice,
    source,
    basis,
    population,
    sex,
    subgroup,
    exposure_year::integer as year,
    is_same_source,
    part_count,
    count(*) over same_series as year_count,
    if(is_from_rate, 1, period_years / (year_count * years_summed)) as weight
from period_years as wanted
semi join candidates as given
    on
        (wanted.source, wanted.basis, wanted.population, wanted.sex, wanted.subgroup)
        = (given.source, given.basis, given.population, given.sex, given.subgroup)
        and wanted.exposure_year = given.year and wanted.is_period = given.is_period
window same_series as (partition by tabulation_id, choice, sex, subgroup)
