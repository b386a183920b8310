models:
  - name: aging_laws
    description: >
      The laws nested in gamma-Gompertz-Makeham, and Kannisto's: one row for each series, cause,
      year, form and law.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, form, law]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: start_age, data_type: integer, description: '{{ doc("aging_start_age") }}'}
      - {name: law, data_type: varchar, description: "gompertz, makeham, gamma_gompertz, gamma_gompertz_makeham or kannisto."}
      - {name: a, data_type: double, description: '{{ doc("aging_a") }}'}
      - {name: a_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b, data_type: double, description: '{{ doc("aging_b") }}'}
      - {name: b_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: gamma, data_type: double, description: '{{ doc("aging_gamma") }}'}
      - {name: gamma_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: c, data_type: double, description: '{{ doc("aging_c") }}'}
      - {name: c_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: boundary, data_type: varchar, description: '{{ doc("aging_boundary") }}'}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: deviance, data_type: double, description: '{{ doc("aging_deviance") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: aic, data_type: double, description: "Akaike's criterion; lower is better."}
      - {name: p_value, data_type: double, description: Likelihood-ratio test against gamma_gompertz_makeham; a small value rejects this law.}
