models:
  - name: aging_fits
    description: >
      The gamma-Gompertz-Makeham law fitted by Poisson likelihood: one row for each series, cause,
      year and form.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, form]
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
      - {name: deceleration_age, data_type: double, description: '{{ doc("aging_deceleration_age") }}'}
      - {name: deceleration_age_lower_95, data_type: double, description: "Lower 95% bound, in years."}
      - {name: deceleration_age_upper_95, data_type: double, description: "Upper 95% bound, in years."}
      - {name: rate_at_80, data_type: double, description: Fitted deaths per person-year at exact age 80; closed form only.}
      - {name: slowing_at_90, data_type: double, description: "gamma (mu - c) at age 90: what selection takes off b, per year of age; closed form only."}
      - {name: ages_fitted, data_type: integer, description: Number of age groups in the likelihood.}
      - {name: deaths, data_type: double, description: Deaths in those age groups.}
      - {name: evaluate_at, data_type: varchar, description: "middle: each rate is the law's average over its age group; start: the law at the group's first age."}
      - {name: formula, data_type: varchar, description: "The hazard, as a SQL expression in these columns."}
      - {name: empirical_deceleration_age, data_type: double, description: "Age up to 95 at which the observed aging rate peaks, in years; NULL where deceleration_age is."}
      - {name: is_smoothed, data_type: boolean, description: "Fitted to smoothed rates, which makes errors and tests only indicative."}
