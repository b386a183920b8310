models:
  - name: dim_model
    description: >
      One row for each forecasting model, whether or not it was fitted.
    constraints:
      - type: primary_key
        columns: [model]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: model, data_type: varchar, description: "The name to give in forecast_models."}
      - {name: label, data_type: varchar, description: "Name for display."}
      - {name: family, data_type: varchar, description: "combined, single, cohort, coherent, cause, multinomial or scenario."}
      - {name: description, data_type: varchar, description: "What the model does."}
      - {name: sort_order, data_type: integer, description: "Position in a list of models, from 1."}
