models:
  - name: forecast_fits
    description: >
      One row for each series and model: how well it fits, or why there is no forecast. A joint
      fit repeats its figures for each member.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: first_age, data_type: integer, description: "Start of the first age interval fitted, in years."}
      - {name: last_age, data_type: integer, description: "Start of the last age interval whose own counts were fitted, in years."}
      - {name: deviance, data_type: double, description: "Deviance of the fitted deaths; NULL if the model fits none."}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: parameters, data_type: integer, description: "Number of free parameters."}
      - {name: cells, data_type: integer, description: "Number of cells of age and year that carry weight."}
      - {name: explained_variance, data_type: double, description: "Share of the log rates' variance about each age's mean that the fit explains."}
      - {name: iterations, data_type: integer, description: "Number of steps that an iterative fit took."}
      - {name: aic, data_type: double, description: "Akaike's information criterion; lower is better, on the same cells."}
      - {name: bic, data_type: double, description: "Bayesian information criterion; lower is better, on the same cells."}
      - {name: options, data_type: varchar, description: "The model's options as used, in JSON."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
