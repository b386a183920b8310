models:
  - name: smoothing_fits
    description: >
      How each surface of smoothed_rates was fitted, or why there is none: one row for each series
      and cause.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: lambda_age, data_type: double, description: Weight of the penalty along age.}
      - {name: lambda_year, data_type: double, description: Weight of the penalty along years; NULL with one or two years.}
      - {name: effective_dimension, data_type: double, description: Effective number of parameters.}
      - {name: deviance, data_type: double, description: '{{ doc("aging_deviance") }}'}
      - {name: dispersion, data_type: double, description: Variance of deaths over that of Poisson counts; at least 1.}
      - {name: bic, data_type: double, description: Deviance plus ln(cells) times the effective dimension.}
      - {name: aic, data_type: double, description: Deviance plus twice the effective dimension.}
      - {name: cells, data_type: integer, description: Number of cells with exposure.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
