models:
  - name: forecast_parameters
    description: >
      One row for each estimate of a forecasting model. Where the loadings do not nearly cancel,
      bx sums to 1.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, parameter, age, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: parameter, data_type: varchar, description: "ax, bx, kt, drift, sigma, or another name from the formula of the model."}
      - {name: age, data_type: integer, description: "Start of the age interval, in years; NULL if the parameter has no age."}
      - {name: year, data_type: integer, description: "Calendar year, or year of birth for gc; NULL if the parameter has no year."}
      - {name: estimate, data_type: double, description: "The estimate, on the scale of the formula: for most models, of log rates."}
      - {name: std_error, data_type: double, description: "Standard error of the estimate; NULL if the method gives none."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
