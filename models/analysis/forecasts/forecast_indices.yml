models:
  - name: forecast_indices
    description: >
      One row for each series, model, index and year: the index as fitted, then as projected with
      bounds, on the scale of forecast_parameters. ensemble and random_walk have no index.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, index_name, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: index_name, data_type: varchar, description: "The index, as forecast_parameters names it: kt, kt2, common_kt, gc and so on."}
      - {name: year, data_type: integer, description: "Calendar year; for gc, the year of birth."}
      - {name: kind, data_type: varchar, description: "fitted or forecast."}
      - {name: estimate, data_type: double, description: "Value of the index."}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
