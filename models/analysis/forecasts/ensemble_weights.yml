models:
  - name: ensemble_weights
    description: >
      The weight of each of the ensemble's members in a series' change of rates into each year
      forecast. A year's weights sum to 1.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, member]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: member, data_type: varchar, description: "The estimate of the trend: recent, long, group_recent, group_long or typical."}
      - {name: weight, data_type: double, description: "The member's share, from 0 to 1."}
