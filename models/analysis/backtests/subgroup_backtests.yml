models:
  - name: subgroup_backtests
    config: {tags: [by_subgroup]}
    description: >
      For each subgroup and for all together, how four ways to forecast life expectancy fared on
      the last eight years (Kallestrup-Lamb and Rosenskjold's table 3).
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, approach]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: approach, data_type: varchar, description: "own (its Lee-Carter, smoothed and refitted to life expectancy), li_lee, ensemble, or whole_population (the Lee-Carter of all subgroups together)."}
      - {name: origin, data_type: integer, description: "Last calendar year that the forecast saw."}
      - {name: years, data_type: integer, description: "Number of years scored."}
      - {name: mean_squared_error, data_type: double, description: "Mean squared error of life expectancy at the first age, in years squared."}
      - {name: bias, data_type: double, description: "Mean of forecast minus observed life expectancy, in years."}
      - {name: rank, data_type: integer, description: "1 for the approach with the least error in this subgroup."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
