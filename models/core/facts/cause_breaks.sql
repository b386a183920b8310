{% set series = 'population, sex, subgroup, cause_scheme' %}

with revisions as (
    select distinct
        {{ series }},
        year,
        icd_revision
    from {{ ref('int_cause_cells') }}
    where icd_revision is not null and cause_scheme != 'source'
),

changes as (
    select
        {{ series }},
        year as change_year,
        lag(icd_revision) over (partition by {{ series }} order by year) as from_revision,
        icd_revision as to_revision
    from revisions
    qualify from_revision != to_revision
),

-- Five years on each side, in five-year age bands.
bands as (
    select
        {{ series }},
        cause,
        change_year,
        year,
        age // 5 as band,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_cause_cells') }}
    inner join changes using ({{ series }})
    where
        year between change_year - 5 and change_year + 4
        and icd_revision = if(year < change_year, from_revision, to_revision)
    group by all
),

-- Expected deaths give a cause its ten-year share of each band's deaths, so that the population's
-- size and aging, and years bad for every cause, do not pass for a break.
expected as (
    select
        *,
        deaths::decimal(18, 6) as exact_deaths,
        sum(exact_deaths) over (partition by {{ series }}, change_year, band, year)::double
        * sum(exact_deaths) over (partition by {{ series }}, change_year, band, cause)::double
        / nullif(sum(exact_deaths) over (partition by {{ series }}, change_year, band), 0)::double
            as expected_deaths
    from bands
),

yearly as (
    select
        {{ series }},
        cause,
        change_year,
        year,
        {{ exact_sum('deaths') }} as observed,
        ln(nullif(observed, 0) / {{ exact_sum('expected_deaths') }}) as excess
    from expected
    group by {{ series }}, cause, change_year, year
),

sides as (
    select
        {{ series }},
        cause,
        change_year,
        if(year < change_year, -1, 1) as side,
        count(*) as years,
        min(observed) as fewest_deaths,
        sum(1 / nullif(observed, 0) order by year) as count_variance,
        avg(year) as mean_year,
        avg(excess order by year) as mean_excess,
        regr_sxx(excess, year order by year) as sxx,
        regr_sxy(excess, year order by year) as sxy,
        regr_syy(excess, year order by year) as syy
    from yearly
    group by all
),

-- Least squares for two parallel lines; the jump is the distance between them.
fits as (
    select
        {{ series }},
        cause,
        change_year,
        sum(years)::integer as years_fitted,
        case
            when count(*) < 2 or min(years) < 2 or years_fitted < 5 then 'too_short'
            when min(fewest_deaths) < greatest(5, {{ setting('min_cell_deaths') }})
                then 'too_few_deaths'
            else 'ok'
        end as status,
        sum(sxy) / sum(sxx) as slope,
        if(status = 'ok', sum(side * mean_excess) - slope * sum(side * mean_year), null) as jump,
        sum(1 / years) + sum(side * mean_year) ** 2 / sum(sxx) as leverage,
        greatest(sum(syy) - slope * sum(sxy), 0) / (years_fitted - 3) as residual_variance,
        -- Student's t on years - 3 degrees of freedom, and never narrower than counting error.
        sqrt(leverage) * greatest(
            [12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646][years_fitted - 3]
            * sqrt(abs(residual_variance)),
            1.96 * sqrt(sum(count_variance) / years_fitted)
        ) as margin
    from sides
    group by {{ series }}, cause, change_year
)

select
    {{ series }},
    cause,
    change_year as year,
    from_revision,
    to_revision,
    exp(jump) as ratio,
    exp(jump - margin) as lower_95,
    exp(jump + margin) as upper_95,
    abs(jump) > margin as is_break,
    years_fitted,
    status,
    case status
        when 'too_short' then 'A trend needs five years, with two on each side of the change.'
        when 'too_few_deaths' then 'A year near the change has too few deaths from this cause.'
    end as reason
from fits
inner join changes using ({{ series }}, change_year)
order by {{ series }}, cause, year
