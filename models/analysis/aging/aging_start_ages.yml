models:
  - name: aging_start_ages
    description: >
      The closed form refitted from ages 50, 55, 60 and 65: one row for each series, cause and start
      age, in the latest year whose counts are not in doubt. Subgroups have all causes only.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, start_age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: start_age, data_type: integer, description: '{{ doc("aging_start_age") }}'}
      - {name: b, data_type: double, description: '{{ doc("aging_b") }}'}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: gamma, data_type: double, description: '{{ doc("aging_gamma") }}'}
      - {name: deceleration_age, data_type: double, description: '{{ doc("aging_deceleration_age") }}'}
      - {name: lar_distance, data_type: double, description: "Root mean square of model less empirical aging rate at ages 65 to 95, per year of age."}
      - {name: is_closest, data_type: boolean, description: Whether this start age has the least distance among the sound fits.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
