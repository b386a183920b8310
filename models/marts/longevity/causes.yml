models:
  - name: cause_deleted_life_expectancy
    description: >
      Life expectancy if one cause were removed and the others stayed as they are: one row for each
      series, cause and year. Gains do not add up across causes.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: first_age, data_type: integer, description: 'First age of the life table, in years.'}
      - {name: last_age, data_type: integer, description: 'Age at which a partial life table stops; NULL for a whole one.'}
      - {name: life_expectancy, data_type: double, description: 'Remaining years of life at first_age without the cause.'}
      - {name: years_gained, data_type: double, description: 'That less the life expectancy with all causes, in years.'}
      - {name: death_probability, data_type: double, description: 'Probability at first_age of dying of the cause, all causes acting.'}
      - {name: is_reliable, data_type: boolean, description: 'Whether status is ok and the life table behind it is reliable.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: multiple_decrement_tables
    description: >
      The life table's deaths by cause: one row for each series, cause, year and age interval.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: death_share, data_type: double, description: "The cause's share of the interval's deaths, from 0 to 1."}
      - {name: qx, data_type: double, description: 'Probability of dying of the cause in the interval.'}
      - {name: dx, data_type: double, description: 'Deaths from the cause in the interval, of 100,000.'}
      - {name: lx, data_type: double, description: "Survivors at the interval's start who will die of the cause, of 100,000."}

  - name: life_expectancy_decomposition
    description: >
      Gaps in life expectancy split by age and cause (Arriaga): one row for each pair of life
      tables, cause and age. Within one pair and cause_scheme the contributions sum to the gap.
    data_tests:
      - sound_table: {arguments: {grain: [comparison, from_population, from_sex, from_subgroup, from_year, to_population, to_sex, to_subgroup, to_year, cause_scheme, cause, age]}}
    columns:
      - {name: comparison, data_type: varchar, description: 'whole_period, decade, sex (male to female), subgroup (worst to best off), or a name from the setting comparisons.'}
      - {name: from_population, data_type: varchar, description: 'The population of the table compared from.'}
      - {name: from_sex, data_type: varchar, description: 'The sex of the table compared from.'}
      - {name: from_subgroup, data_type: varchar, description: 'The subgroup of the table compared from.'}
      - {name: from_year, data_type: integer, description: 'The year of the table compared from.'}
      - {name: to_population, data_type: varchar, description: 'The population of the table compared to.'}
      - {name: to_sex, data_type: varchar, description: 'The sex of the table compared to.'}
      - {name: to_subgroup, data_type: varchar, description: 'The subgroup of the table compared to.'}
      - {name: to_year, data_type: integer, description: 'The year of the table compared to.'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: contribution, data_type: double, description: 'Years of the gap owed to this age and cause.'}
      - {name: gap, data_type: double, description: 'Life expectancy of the to table less that of the from table, in years; repeated on every row of a pair.'}
      - {name: is_reliable, data_type: boolean, description: 'Whether both life tables are reliable; see longevity.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
