models:
  - name: life_expectancy_decomposition
    description: >
      Gaps in life expectancy split by age and cause (Arriaga): one row for each pair of life
      tables, cause and age. Within one pair and cause_scheme the contributions sum to the gap.
    constraints:
      - type: primary_key
        columns: [comparison, from_population, from_sex, from_subgroup, from_year, to_population, to_sex, to_subgroup, to_year, cause_scheme, cause, age]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
