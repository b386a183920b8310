models:
  - name: multiple_decrement_tables
    config: {tags: [by_cause]}
    description: >
      The life table's deaths by cause: one row for each series, cause, year and age interval.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
