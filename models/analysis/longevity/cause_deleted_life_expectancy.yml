models:
  - name: cause_deleted_life_expectancy
    config: {tags: [by_cause]}
    description: >
      Life expectancy if one cause were removed and the others stayed as they are: one row for each
      series, cause and year. Gains do not add up across causes.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
