models:
  - name: subgroup_improvement
    config: {tags: [by_subgroup]}
    description: One row for each subgroup, period and age, with the yearly rise in life expectancy. Periods overlap.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, first_year, last_year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: years, data_type: integer, description: Number of years in the period that have a life table.}
      - {name: yearly_gain, data_type: double, description: "Change from the first to the last of them, in years per calendar year."}
      - {name: yearly_trend, data_type: double, description: "Least-squares slope through all of them, in years per calendar year; less noisy."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
