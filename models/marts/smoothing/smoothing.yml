models:
  - name: smoothed_rates
    description: >
      Death rates smoothed over age and year by Poisson P-splines: one row for each series, cause,
      year and age that has exposure.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, age]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: death_rate, data_type: double, description: Smoothed deaths per person-year.}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}

  - name: smoothing_fits
    description: >
      How each surface of smoothed_rates was fitted, or why there is none: one row for each series
      and cause.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause]}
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
