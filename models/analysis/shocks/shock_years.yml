models:
  - name: shock_years
    description: >
      The years of a population's pandemics, wars and worst winters, whose excess mortality the
      ensemble expects to fade.
    constraints:
      - type: primary_key
        columns: [population, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: is_detected, data_type: boolean, description: "True if found in the data; false if named in the setting shock_years."}
      - {name: relative_excess, data_type: double, description: "Excess over expected deaths in the population's largest series; 0.1 is 10%."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
