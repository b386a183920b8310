models:
  - name: index_models
    description: >
      One row for each index and candidate ARIMA(p, d, q), with the unit-root tests of the index after
      d differences. index_models_for chooses the indices. A forecast follows the chosen row only if
      its option index_model is arima.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, index_name, d, p, q]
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
      - {name: p, data_type: integer, description: "Number of autoregressive terms."}
      - {name: d, data_type: integer, description: "Number of differences taken."}
      - {name: q, data_type: integer, description: "Number of moving-average terms."}
      - {name: years, data_type: integer, description: "Number of years in the index."}
      - {name: adf_lags, data_type: double, description: "Lags in the augmented Dickey-Fuller regression, chosen by BIC."}
      - {name: adf_statistic, data_type: double, description: "The Dickey-Fuller tau, from a regression with a constant."}
      - {name: adf_p_value, data_type: double, description: "P-value of a unit root; below 0.05 the differenced index counts as stationary."}
      - {name: kpss_statistic, data_type: double, description: "The KPSS statistic for a stationary level."}
      - {name: kpss_p_value, data_type: double, description: "P-value of a stationary level, between 0.01 and 0.1."}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: aic, data_type: double, description: "Akaike's information criterion; comparable only at one d."}
      - {name: bic, data_type: double, description: "Bayesian information criterion; comparable only at one d."}
      - {name: sigma, data_type: double, description: "Standard deviation of the innovations."}
      - {name: ljung_box_p_value, data_type: double, description: "P-value of residuals that are white noise, over up to ten lags."}
      - {name: is_chosen, data_type: boolean, description: "True for the least BIC at the first d that is stationary."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
