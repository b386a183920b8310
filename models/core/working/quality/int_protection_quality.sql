-- One row for each thing that min_cell_deaths did. These messages are published as they stand, so
-- they say nothing that the published cells do not.
with bands as (
    select * from {{ ref('int_safe_bands') }}
),

pooled as (
    select
        'info' as severity,
        'small_cells_pooled' as check_name,
        population,
        format(
            'Ages are pooled into {} bands, so that each cell has {} deaths or more.',
            count(distinct band), {{ setting('min_cell_deaths') }}
        ) as message
    from bands
    where band is not null
    group by population
    having count(distinct band) < count(distinct age)
),

withheld as (
    select
        'warning' as severity,
        'small_cells_withheld' as check_name,
        population,
        format(
            'The series {}, {} is withheld in {}, for too few deaths there or in the year before. '
            || 'It is left out of the totals too.', sex, subgroup, {{ years_text() }}
        ) as message
    from bands
    where band is null
    group by population, sex, subgroup
),

hidden as (
    select
        'warning' as severity,
        'small_causes_hidden' as check_name,
        population,
        format(
            '{:.1f}% of deaths are under the cause `suppressed` (min_cell_deaths), so the other '
            || 'causes'' figures are too low. A coarser scheme or open_age hides fewer.',
            100 * sum(coalesce(deaths, death_rate)) filter (where cause = 'suppressed')
            / sum(coalesce(deaths, death_rate))
        ) as message
    from {{ ref('fct_cause_mortality') }}
    where {{ setting('min_cell_deaths') }} > 0
    group by population
    having bool_or(cause = 'suppressed')
),

lone_causes as (
    select distinct
        'warning' as severity,
        'small_causes_hidden' as check_name,
        population,
        'Causes that come with no deaths from all causes are withheld under min_cell_deaths. '
        || 'Add the deaths from all causes to publish them.' as message
    from {{ ref('int_cause_mortality') }}
    anti join bands using (population, sex, subgroup, year)
    where {{ setting('min_cell_deaths') }} > 0
)

select * from lone_causes
union all
select * from pooled
union all
select * from withheld
union all
select * from hidden
