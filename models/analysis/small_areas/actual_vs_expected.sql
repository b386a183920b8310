-- One row for each series, reference, year and age band: deaths against those expected. Totals over
-- all years have no year, and totals over all ages have the band `all`.

{% set series = 'population, sex, subgroup, reference' %}
{# One rate may serve for this many years of age between 30 and 100, where rates rise steeply, #}
{% set widest_ages = 20 %}
{% set most_in_wide_ages = 0.25 %}  {# or else for this share of the expected deaths. #}
{% set negligible_variance = 0.1 %}  {# of the expected deaths, beside that of the actual ones #}

with matched as (
    select * from {{ ref('int_expected_deaths') }}
),

-- Both sexes together are the sum of each at its own rates, where the data allow.
sexes as (
    select
        *,
        sex as own_sex,
        count(distinct nullif(sex, 'total'))
            over (partition by population, subgroup, reference, year)
        = 2 as has_both
    from matched
),

cells as (
    select * from sexes
    where sex != 'total' or not has_both

    union all

    select * replace ('total' as sex) from sexes
    where sex != 'total' and has_both
),

faults as (
    select *
    from {{ ref('int_screened_years') }}
    where status not in ('ok', 'incomplete')
),

periods as (
    select
        cells.*,
        if(is_all_years, null, cells.year) as period,
        greatest(
            {{ doubt_of('own', "'In ' || own.year") }},
            {{ doubt_of('other', "'In the reference'") }}
        ) as fault
    from cells
    cross join (values (false), (true)) as kinds (is_all_years)
    left join faults as own
        on
            (cells.population, cells.own_sex, cells.subgroup, cells.year)
            = (own.population, own.sex, own.subgroup, own.year)
    left join faults as other
        on
            (cells.reference, cells.own_sex, 'all', cells.reference_year)
            = (other.population, other.sex, other.subgroup, other.year)
),

-- A band may not start inside an age group of either side, so it joins the band below.
starts as (
    select
        {{ series }},
        period,
        band_age
    from (select distinct {{ series }}, period, rate_age, rate_end from periods)
    cross join unnest(list_distinct([0] || {{ setting('expected_age_bands') }})) as bands (band_age)
    group by all
    having not bool_or(rate_age < band_age and band_age < rate_end)
),

start_lists as (
    select
        {{ series }},
        period as list_period,
        list(band_age) as band_ages
    from starts
    group by all
),

summed as (
    select
        periods.population,
        periods.sex,
        periods.subgroup,
        periods.reference,
        periods.period as year,
        if(is_all_ages, null, list_max(list_filter(band_ages, lambda start: start <= age)))
            as band_age,
        min(periods.year) as first_year,
        max(periods.year) as last_year,
        min(age) as first_age,
        nullif(max(age_end), {{ open_end() }}) as age_end,
        sum(exposure order by periods.year, own_sex, age) filter (expected_deaths is not null)
            as exposure,
        count(*) filter (expected_deaths is null and deaths > 0) as unmatched,
        bool_or(reference_year != periods.year) as has_other_year,
        max(fault) as fault,
        sum(expected_deaths order by periods.year, own_sex, age) filter (
            least(rate_end, 100) - greatest(rate_age, 30) > {{ widest_ages }}
        ) as in_wide_ages,
        sum(expected_variance order by periods.year, own_sex, age)
        > {{ negligible_variance }} * sum(expected_deaths order by periods.year, own_sex, age)
            as is_reference_small,
        list(struct_pack(deaths, expected_deaths, expected_variance)) as counts
    from periods
    inner join start_lists
        on
            (periods.population, periods.sex, periods.subgroup, periods.reference)
            = (start_lists.population, start_lists.sex, start_lists.subgroup, start_lists.reference)
            and periods.period is not distinct from start_lists.list_period
    cross join (values (false), (true)) as kinds (is_all_ages)
    group by all
    having count(expected_deaths) > 0
),

ratios as (
    select
        * exclude (counts),
        death_ratio(list_transform(counts, lambda cell: struct_update(
            cell, expected_variance := if(is_reference_small, cell.expected_variance, 0)
        )))[1] as found
    from summed
)

select
    {{ series }},
    year,
    case
        when band_age is null then 'all'
        when age_end is null then first_age || '+'
        else first_age || '-' || (age_end - 1)
    end as age_band,
    first_year,
    last_year,
    first_age,
    age_end,
    exposure,
    found.deaths,
    found.expected_deaths,
    found.ratio,
    found.lower_95,
    found.upper_95,
    {{ verdict(
        'fault',
        doubt('found.expected_deaths = 0', 'no_deaths', "'The reference has no deaths at these ages.'"),
        doubt(
            'in_wide_ages > ' ~ most_in_wide_ages ~ ' * found.expected_deaths', 'wide_ages',
            "'Many deaths are in age groups so wide that age structure may explain the ratio.'"
        ),
        doubt('unmatched > 0', 'partial', "'Ages that the reference lacks are left out, with their deaths.'"),
        doubt('has_other_year', 'ok', "'Where the reference lacks a year, its nearest is used.'"),
        doubt('is_reference_small', 'ok', "'The interval allows for chance in the reference too.'")
    ) }}
from ratios
order by {{ series }}, year nulls last, band_age nulls last
