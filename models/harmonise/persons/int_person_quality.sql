-- One row for each population and kind of fault in its person-level input, with the rule that
-- dealt with it.
with people as (
    select * from {{ ref('int_register_people') }}
),

spans as (
    select
        population,
        min(year) as first_year,
        max(year) as last_year,
        count(*) as years,
        any_value(base_year) as base_year,
        bool_or(is_ranked) as is_ranked
    from {{ ref('int_register_deflators') }}
    group by population
),

register_cells as (
    select
        population,
        sum(filled) as filled_amounts,
        sum(unknown_spouses) as unknown_spouse,
        sum(people) filter (where subgroup = 'affluence_unknown') as no_affluence_index,
        sum(deaths) as counted_deaths
    from {{ ref('int_affluence_cells') }}
    group by population
),

register_faults as (
    select
        population,
        count(*) filter (where people.has_repeated_year) as duplicate_person_years,
        count(*) filter (where people.last_year > people.death_year) as rows_after_death,
        count(*) filter (where people.has_irregular_age) as age_not_advancing,
        count(*) filter (where people.has_changed_sex) as changed_sex,
        count(*) filter (
            where not people.has_row_in_death_year and people.death_year <= spans.last_year
        ) as death_without_row,
        count(*) filter (where people.has_row_in_death_year and people.is_ranked)
        - coalesce(any_value(register_cells.counted_deaths), 0) as deaths_not_counted,
        any_value(register_cells.filled_amounts) as filled_amounts,
        any_value(register_cells.unknown_spouse) as unknown_spouse,
        any_value(register_cells.no_affluence_index) as no_affluence_index
    from people
    inner join spans using (population)
    left join register_cells using (population)
    group by population
),

spell_faults as (
    select
        population,
        count(*) filter (where is_after_death or is_cut_by_death) as spells_after_death,
        count(*) filter (where is_overlapping and not is_after_death) as overlapping_spells,
        count(*) filter (where died and own_entry = exit) as death_at_entry
    from {{ ref('int_spells') }}
    group by population
),

faults as (
    select * from register_faults
    unpivot (cases for check_name in (columns(* exclude (population))))
    union all
    select * from spell_faults
    unpivot (cases for check_name in (columns(* exclude (population))))
),

rules (check_name, severity, subject, treatment) as (
    values
    ('duplicate_person_years', 'warning', 'People with a duplicate row', 'Each year counts once.'),
    ('rows_after_death', 'warning', 'People with rows after their death', 'Those are left out.'),
    (
        'age_not_advancing', 'warning', 'People whose age does not advance by one a year',
        'Each row counts at the age that it gives.'
    ),
    (
        'changed_sex', 'warning', 'People whose sex changes',
        'Each row counts under the sex that it gives.'
    ),
    (
        'death_without_row', 'warning', 'Deaths in a year for which the person has no row',
        'They count as deaths abroad, and are left out.'
    ),
    (
        'deaths_not_counted', 'info', 'Deaths outside affluence_ages or in the first year',
        'They are left out with their exposure; the first year only supplies amounts.'
    ),
    (
        'filled_amounts', 'info', 'Person-years that lack last year''s income or wealth',
        'The person''s own mean stands in; for a spouse with no known wealth, their own wealth.'
    ),
    (
        'unknown_spouse', 'warning', 'Person-years whose spouse has no row in the year before',
        'The person keeps their own wealth.'
    ),
    (
        'no_affluence_index', 'info', 'Person-years with no affluence index',
        'They form the subgroup affluence_unknown.'
    ),
    (
        'spells_after_death', 'warning', 'Spells that go on after the person''s death',
        'The time after the death is left out.'
    ),
    (
        'overlapping_spells', 'warning', 'Spells that overlap an earlier one of the same person',
        'The shared time counts once, in the earlier spell.'
    ),
    (
        'death_at_entry', 'info', 'Deaths at the moment of entry',
        'They count, with half a day of exposure where their cell has none.'
    )
)

select
    rules.severity,
    check_name,
    faults.population::varchar as population,
    format('{}: {:,}. {}', rules.subject, faults.cases::bigint, rules.treatment) as message
from faults
inner join rules using (check_name)
where faults.cases > 0

union all

select
    'info',
    'age_on_1_january',
    population,
    'Ages are those on 1 January, so people are half a year older than in a table by age at death.'
from spans

union all

select
    'warning',
    'no_price_index',
    population,
    'No price index (a file of year, cpi) was given, so amounts count as real.'
from spans
where base_year is null and is_ranked

union all

select
    'info',
    'price_base_year',
    population,
    'The price index lacks price_base_year, so amounts are in the prices of ' || base_year || '.'
from spans
where is_ranked and base_year != {{ setting('price_base_year') }}

union all

select
    'warning',
    'missing_register_year',
    population,
    'The register skips a year. In the year after, only frozen groups are known.'
from spans
where is_ranked and years <= last_year - first_year

union all

select
    'warning',
    'nothing_counted',
    population,
    'The register gives no counts: it needs two years or more, and ages in affluence_ages.'
from spans
anti join register_cells using (population)
where is_ranked
