models:
  - name: dim_population
    description: One row for each population in the facts.
    constraints:
      - type: primary_key
        columns: [population]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: label, data_type: varchar, description: The population's name.}
      - {name: sort_order, data_type: integer, description: Position in alphabetical order of the labels.}
      - {name: first_year, data_type: integer, description: First calendar year with deaths.}
      - {name: last_year, data_type: integer, description: Last calendar year with deaths.}
