models:
  - name: forecast_bounds
    description: >
      One row for each further interval of a forecast: death rates and life expectancy at each of
      forecast_levels, and the two bands that cause_linked draws around a cause's own rate.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, measure, interval_kind, level, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: measure, data_type: varchar, description: "death_rate, life_expectancy, or unreconciled_rate for the bands of cause_linked."}
      - {name: interval_kind, data_type: varchar, description: "observed, underlying or classic; for cause_linked also regression (the regression's error alone) and regression_and_index."}
      - {name: level, data_type: double, description: "Chance that the interval holds the outcome, in percent."}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: estimate, data_type: double, description: "The central forecast of the measure."}
      - {name: lower, data_type: double, description: "Lower bound of the interval."}
      - {name: upper, data_type: double, description: "Upper bound of the interval."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
