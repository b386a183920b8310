unit_tests:
  - name: faults_of_a_person_are_found
    description: A repeated year, an age that stands still, a changed sex.
    model: int_register_people
    given:
      - input: ref('stg_register')
        format: sql
        rows: |
          select * from (values
            (1, 'X', 1, 2000, 'male', 60, null), (1, 'X', 1, 2000, 'male', 60, null),
            (1, 'X', 2, 2000, 'male', 60, null), (1, 'X', 2, 2001, 'male', 60, 2001),
            (1, 'X', 3, 2000, 'male', 60, null), (1, 'X', 3, 2005, 'female', 65, null)
          ) as t (file_id, register, person, year, sex, age, death_year),
          (select 'X' as population, null::varchar as subgroup)
    expect:
      rows:
        - {person: 1, has_repeated_year: true, has_irregular_age: false, has_changed_sex: false}
        - {person: 2, has_repeated_year: false, has_irregular_age: true, has_changed_sex: false}
        - {person: 3, has_repeated_year: false, has_irregular_age: false, has_changed_sex: true}

  - name: a_year_counts_once_and_none_after_death
    description: Person 1 has a row twice; person 2 dies twice, and person 3 once.
    model: int_register_years
    given:
      - input: ref('stg_register')
        format: sql
        rows: |
          select * from (values
            (1, 'X', 1, 2000, null), (2, 'X', 1, 2000, null),
            (1, 'X', 2, 2000, 2000), (1, 'X', 2, 2001, 2001), (1, 'X', 3, 2000, 2000)
          ) as t (file_id, register, person, year, death_year), (select 'X' as population)
      - input: ref('int_register_people')
        format: sql
        rows: |
          select * from (values
            ('X', 1, null, true, 2000, null), ('X', 2, 2000, false, 2001, true),
            ('X', 3, 2000, false, 2000, true)
          ) as t (register, person, death_year, has_repeated_year, last_year, has_row_in_death_year)
    expect:
      rows:
        - {person: 1, year: 2000, died: false}
        - {person: 3, year: 2000, died: true}
        - {person: 2, year: 2000, died: true}

  - name: prices_are_those_of_the_base_year
    description: Prices doubled after the base year, so later amounts are halved.
    model: int_register_deflators
    overrides: {vars: {price_base_year: 2000}}
    given:
      - input: ref('stg_register')
        format: sql
        rows: |
          select * from (values
            ('X', 2000), ('X', 2001)
          ) as t (population, amounts_year),
          (select 'X' as register, 1 as file_id, null::varchar as subgroup)
      - input: ref('stg_prices')
        format: sql
        rows: |
          select * from (values
            (null::varchar, 1999, 40), (null, 2000, 50), (null, 2001, 100)
          ) as t (population, year, cpi)
    expect:
      rows:
        - {year: 2000, deflator: 1}
        - {year: 2001, deflator: 0.5}

  - name: both_amounts_are_deflated
    description: Debts too.
    model: int_real_amounts
    given:
      - input: ref('int_register_years')
        format: sql
        rows: |
          select * from (values
            ('X', 1, 2001, null, false, 100, -40)
          ) as t (population, person, year, spouse, died, income, wealth),
          (select 'X' as register, 2001 as amounts_year, null::bigint as household, null::varchar as subgroup)
      - input: ref('int_register_deflators')
        format: sql
        rows: |
          select * from (values
            ('X', 2001, 0.5::double)
          ) as t (population, year, deflator)
    expect:
      rows:
        - {income: 50, wealth: -20}

  - name: a_missing_amount_is_the_mean_before_death
    description: The mean of 0 and 30; the 3 of the year of death is left out.
    model: int_filled_amounts
    overrides: {vars: {missing_amounts: mean}}
    given:
      - input: ref('int_real_amounts')
        format: sql
        rows: |
          select * from (values
            (2000, 0, false, 'X', 1, null, 5), (2001, null, false, 'X', 1, null, 5),
            (2002, 30, false, 'X', 1, null, 5), (2003, 3, true, 'X', 1, null, 5)
          ) as t (year, income, died, register, person, spouse, wealth), (select null::bigint as household)
    expect:
      rows:
        - {year: 2000, income: 0}
        - {year: 2001, income: 15}
        - {year: 2002, income: 30}
        - {year: 2003, income: 3}

  - name: a_missing_amount_can_be_the_positive_mean
    description: The debt of 2000 is left out of the mean.
    model: int_filled_amounts
    overrides: {vars: {missing_amounts: positive_mean}}
    given:
      - input: ref('int_real_amounts')
        format: sql
        rows: |
          select * from (values
            (2000, -10, false, 'X', 1, null, 5), (2001, null, false, 'X', 1, null, 5),
            (2002, 30, false, 'X', 1, null, 5)
          ) as t (year, wealth, died, register, person, spouse, income), (select null::bigint as household)
    expect:
      rows:
        - {year: 2000, wealth: -10}
        - {year: 2001, wealth: 30}
        - {year: 2002, wealth: 30}

  - name: spouses_share_wealth_but_not_income
    description: Persons 1 and 2 are married; the spouse of person 3 is unknown; 4 to 6 are a household.
    model: int_shared_amounts
    given:
      - input: ref('int_filled_amounts')
        format: sql
        rows: |
          select * from (values
            (1, 2, null, 10, 100), (2, 1, null, 0, -20), (3, 9, null, 5, 70),
            (4, null, 1, 7, 90), (5, null, 1, 0, 0), (6, null, 1, 0, 0)
          ) as t (person, spouse, household, income, wealth),
          (select 'X' as register, 2000 as year, false as is_filled)
    expect:
      rows:
        - {person: 1, income: 10, wealth: 40, has_unknown_spouse: false}
        - {person: 2, income: 0, wealth: 40, has_unknown_spouse: false}
        - {person: 3, income: 5, wealth: 70, has_unknown_spouse: true}
        - {person: 4, income: 7, wealth: 30, has_unknown_spouse: false}
        - {person: 5, income: 0, wealth: 30, has_unknown_spouse: false}
        - {person: 6, income: 0, wealth: 30, has_unknown_spouse: false}

  - name: the_index_uses_last_years_amounts
    description: The first year only supplies amounts, and the year after a gap has no index.
    model: int_affluence_index
    overrides: {vars: {income_weight: 15}}
    given:
      - input: ref('int_register_deflators')
        format: sql
        rows: |
          select * from (values
            ('X', 2000)
          ) as t (register, year)
      - input: ref('int_register_years')
        format: sql
        rows: |
          select * from (values
            ('X', 1, 2000, null, 10, 7), ('X', 1, 2001, null, 99, 99), ('X', 1, 2003, null, 1, 1)
          ) as t (register, person, year, spouse, income, wealth),
          (select 0 as amounts_year, null::bigint as household, null::varchar as subgroup)
      - input: ref('int_shared_amounts')
        format: sql
        rows: |
          select * from (values
            ('X', 1, 2000, 10, 7, false, false), ('X', 1, 2001, 99, 99, false, false)
          ) as t (register, person, year, income, wealth, is_filled, has_unknown_spouse)
    expect:
      rows:
        - {year: 2001, affluence: 157}
        - {year: 2003, affluence: null}

  - name: ranks_are_within_the_cell
    description: Persons 3 and 4 tie, and are split by id. Person 5 has no index, and person 6 is too old.
    model: int_affluence_ranks
    overrides: {vars: {affluence_groups: 2, affluence_ages: [51, 95]}}
    given:
      - input: ref('int_affluence_index')
        format: sql
        rows: |
          select * from (values
            (1, 'single', 60, 10, 'X', 2000, 'male'), (2, 'single', 60, -5, 'X', 2000, 'male'),
            (3, 'married', 60, 900, 'X', 2000, 'male'), (4, 'married', 60, 900, 'X', 2000, 'male'),
            (5, 'married', 60, null, 'X', 2000, 'male'), (6, 'single', 96, 1, 'X', 2000, 'male')
          ) as t (person, marital_status, age, affluence, population, year, sex)
    expect:
      rows:
        - {person: 1, ranked_group: 2}
        - {person: 2, ranked_group: 1}
        - {person: 3, ranked_group: 2}
        - {person: 4, ranked_group: 1}
        - {person: 5, ranked_group: null}

  - name: the_group_is_frozen_at_67
    description: Person 2 is first ranked at 71, and keeps that group.
    model: int_affluence_groups
    overrides: {vars: {affluence_freeze_age: 67}}
    given:
      - input: ref('int_affluence_ranks')
        format: sql
        rows: |
          select * from (values
            ('X', 1, 2000, 66, 3), ('X', 1, 2001, 67, 4), ('X', 1, 2002, 68, 9),
            ('X', 2, 2000, 70, null), ('X', 2, 2001, 71, 2), ('X', 2, 2005, 75, null)
          ) as t (register, person, year, age, ranked_group)
    expect:
      rows:
        - {person: 1, age: 66, affluence_group: 3}
        - {person: 1, age: 67, affluence_group: 4}
        - {person: 1, age: 68, affluence_group: 4}
        - {person: 2, age: 70, affluence_group: null}
        - {person: 2, age: 71, affluence_group: 2}
        - {person: 2, age: 75, affluence_group: 2}

  - name: groups_are_named_and_merged
    description: Groups 1 and 2 are merged; no group is affluence_unknown.
    model: int_affluence_cells
    overrides: {vars: {affluence_merged_groups: [[1, 2]], affluence_ages: [51, 95]}}
    given:
      - input: ref('int_affluence_groups')
        format: sql
        rows: |
          select
            unnest([1, 2, 3, null]) as affluence_group, 'X' as population, 'male' as sex,
            2000 as year, 60 as age, false as died, null::varchar as cause_list,
            null::varchar as cause, 1 as income, 1 as wealth, 16 as affluence, true as is_married,
            true as is_urban, true as has_higher_education, false as is_filled,
            false as has_unknown_spouse
    expect:
      rows:
        - {subgroup: affluence_01_02}
        - {subgroup: affluence_01_02}
        - {subgroup: affluence_03}
        - {subgroup: affluence_unknown}

  - name: exposure_is_the_january_count_less_half_the_deaths
    description: Ten people, of whom three die.
    model: int_person_counts
    given:
      - {input: ref('int_register_deflators'), format: sql, rows: "select 'X' as population, 1 as file_id"}
      - input: ref('int_register_years')
        format: sql
        rows: |
          select 'X' as population, 'male' as sex, null::varchar as subgroup, 2000 as year, 60 as age,
            false as died, null::varchar as cause_list, null::varchar as cause
      - input: ref('int_affluence_cells')
        format: sql
        rows: |
          select * from (values
            ('X', 'male', 'affluence_01', 2000, 60, null, null, 7, 0),
            ('X', 'male', 'affluence_01', 2000, 60, 'icd10', 'I21', 3, 3)
          ) as t (population, sex, subgroup, year, age, cause_list, cause, people, deaths)
      - {input: ref('int_spell_cells'), format: sql, rows: "select 0 as weighted_deaths, 0 as weighted_deaths_squares, 0 as weighted_exposure, 'X' as population limit 0"}
    expect:
      rows:
        - {measure: deaths, cause: null, value: 3}
        - {measure: deaths, cause: I21, value: 3}
        - {measure: exposure, cause: null, value: 8.5}

  - name: a_spell_is_split_by_age_and_year
    description: Born at 1940.25, followed from 2000.0, dead at 2001.125.
    model: int_spell_cells
    given:
      - input: ref('int_spells')
        format: sql
        rows: |
          select * from (values
            (1940.25, 2000.0, 2001.125, true, null::date, false, false, 1, 'X', 'male', 'all', null, null)
          ) as t (birth, entry, exit, died, birth_date, is_exit_a_date, is_after_death, file_id, population, sex,
            subgroup, cause_list, cause),
          (select 2000.0 as own_entry, true as ends_in_death, 8.0 as weight, null::double as amount, null::integer as amount_year)
    expect:
      rows:
        - {year: 2000, age: 59, deaths: 0, exposure: 0.25, weighted_deaths: 0, weighted_exposure: 2}
        - {year: 2000, age: 60, deaths: 0, exposure: 0.75, weighted_deaths: 0, weighted_exposure: 6}
        - {year: 2001, age: 60, deaths: 1, exposure: 0.125, weighted_deaths: 8, weighted_exposure: 1}
