{{ config(materialized='ephemeral') }}

-- One row for each cell of a series and each of its references, with the deaths that the
-- reference's rates imply. A subgroup is held against its whole population, and every series
-- against reference_populations or else against the published table, if the input has just one.

{% set top_age = 110 %}  {# older ages count as this one's #}
{% set complete_age = 100 %}  {# a reference that reaches this age serves for all older ones #}

with cells as not materialized (
    select
        *,
        coalesce(age + age_width, {{ open_end() }}) as age_end
    from {{ ref('int_series') }}
    where exposure > 0 and deaths >= 0
),

series as (
    select
        population,
        subgroup,
        bool_or(has_counts) as has_counts
    from cells
    group by all
),

named as (
    select distinct
        case
            when chosen = 'all' or chosen in (select series.population from series) then chosen
            else {{ refuse(
                "'The setting reference_populations names ''' || chosen || ''', which is no "
                ~ "population with rates in the input. Choose from: ' || (select array_to_string("
                ~ "list(distinct series.population order by series.population)[:20], ', ') from series) || '.'"
            ) }}
        end as reference
    from unnest({{ setting('reference_populations') }}::varchar[]) as given (chosen)

    union

    select min(population) as reference
    from series
    where not has_counts and subgroup = 'all' and len({{ setting('reference_populations') }}) = 0
    having count(*) = 1
),

pairs as (
    select
        population,
        subgroup,
        population as reference
    from series
    where has_counts and subgroup != 'all'

    union

    select
        series.population,
        series.subgroup,
        named.reference
    from series
    inner join named on series.population != named.reference
    where series.has_counts
),

-- All populations together, in the age groups that they share.
summed_cells as (
    select
        *,
        count(distinct population) over (partition by sex, year) as populations
    from cells
    where subgroup = 'all' and has_counts and 'all' in (select named.reference from named)
),

shared_starts as (
    select
        sex,
        year,
        age
    from summed_cells
    group by sex, year, age, populations
    having count(*) = populations or age = 0
),

reference_cells as (
    select
        population as reference,
        sex,
        year,
        age,
        age_end,
        deaths,
        exposure,
        has_counts
    from cells
    where subgroup = 'all' and population in (select pairs.reference from pairs)

    union all

    select
        'all' as reference,
        summed.sex,
        summed.year,
        starts.age,
        max(summed.age_end) as age_end,
        {{ exact_sum('summed.deaths') }} as deaths,
        {{ exact_sum('summed.exposure') }} as exposure,
        true as has_counts
    from summed_cells as summed
    asof inner join shared_starts as starts
        on summed.sex = starts.sex and summed.year = starts.year and summed.age >= starts.age
    group by summed.sex, summed.year, starts.age
),

-- A register counts people at their age on 1 January, so its cells are half a year older.
registers as (
    select population from {{ ref('int_input_quality') }}
    where check_name = 'age_on_1_january'
),

shifted_pairs as (
    select
        *,
        if(reference = 'all', 0, (
            (population in (select registers.population from registers))::integer
            - (reference in (select registers.population from registers))::integer
        ) / 2) as shift
    from pairs
),

subjects as (
    select
        cells.*,
        pairs.reference,
        pairs.shift,
        least(cells.age, {{ top_age }}) as span_start,
        least(cells.age_end, {{ top_age }} + 1) as span_end
    from cells
    inner join shifted_pairs as pairs using (population, subgroup)
    where cells.has_counts
),

wanted_years as (
    select distinct
        reference,
        sex,
        year
    from subjects
),

given_years as (
    select distinct
        reference,
        sex,
        year
    from reference_cells
),

-- A published table is often of one year, so each year takes the reference's nearest.
nearest_years as (
    select
        reference,
        sex,
        wanted.year,
        arg_min(given.year, (abs(given.year - wanted.year), given.year)) as reference_year
    from wanted_years as wanted
    inner join given_years as given using (reference, sex)
    group by all
),

spans as (
    select distinct
        reference,
        sex,
        year,
        reference_year,
        shift,
        span_start,
        span_end
    from subjects
    inner join nearest_years using (reference, sex, year)
),

overlapping as (
    select
        spans.*,
        given.* exclude (reference, sex, year),
        least(given.age, {{ top_age }}) as given_start,
        least(given.age_end, {{ top_age }} + 1) as given_end,
        least(spans.span_end + spans.shift, given_end)
        - greatest(spans.span_start + spans.shift, given_start) as shared_years,
        given_start < spans.span_end and given_end > spans.span_start as is_in_span,
        shared_years / (given_end - given_start) as share
    from spans
    inner join reference_cells as given
        on
            (spans.reference, spans.sex, spans.reference_year)
            = (given.reference, given.sex, given.year)
    where shared_years > 0
),

-- The reference's rate over each span of ages that it covers whole.
rates as (
    select
        reference,
        sex,
        year,
        reference_year,
        shift,
        span_start,
        span_end,
        min(age) filter (is_in_span) as reference_age,
        max(age_end) filter (is_in_span) as reference_end,
        sum(share * deaths order by age) / sum(share * exposure order by age) as rate,
        if(
            bool_and(has_counts),
            sum(share * deaths order by age) / sum(share * exposure order by age) ^ 2,
            0
        ) as rate_variance
    from overlapping
    group by all
    having sum(shared_years) >= least(span_end, {{ complete_age }}) - span_start - abs(shift)
)

select
    population,
    sex,
    subgroup,
    reference,
    year,
    nearest_years.reference_year,
    subjects.age,
    subjects.age_end,
    -- The ages over which one rate had to serve.
    least(subjects.age, rates.reference_age) as rate_age,
    greatest(subjects.age_end, rates.reference_end) as rate_end,
    subjects.deaths,
    subjects.exposure,
    subjects.exposure * rates.rate as expected_deaths,
    -- A part is never less exactly known beside its whole than the Poisson interval says.
    if(reference in (population, 'all'), 0, subjects.exposure ^ 2 * rates.rate_variance)
        as expected_variance
from subjects
inner join nearest_years using (reference, sex, year)
left join rates using (reference, sex, year, shift, span_start, span_end)
