models:
  - name: forecast_paths
    config: {tags: ["needs:forecast_saved_paths"]}
    description: >
      Simulated paths of all-cause rates, without Poisson noise: one row for each series, model,
      path, year and age. Empty unless forecast_saved_paths is set.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, model, path, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: path, data_type: integer, description: "Number of the path, from 1."}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
