models:
  - name: inequality_trends
    config: {tags: [by_subgroup]}
    description: One row for each population, sex and measure of inequality, with its linear trend.
    constraints:
      - type: primary_key
        columns: [population, sex, measure, direction]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: measure, data_type: varchar, description: "gap or slope_index, as in inequality_indices."}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: years, data_type: integer, description: Number of years fitted.}
      - {name: mean, data_type: double, description: "The measure's mean over them, in years."}
      - {name: slope, data_type: double, description: "Its change, in years per calendar year; positive if the best off pull ahead."}
      - {name: slope_se, data_type: double, description: "The slope's standard error; NULL with fewer than three years."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
