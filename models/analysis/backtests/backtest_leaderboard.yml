models:
  - name: backtest_leaderboard
    description: >
      The models of each series, ranked by their backtests over all origins, horizons and ages. A
      series that could not be tested has a row with the reason.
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
      - {name: rank, data_type: integer, description: "1 for the lowest relative_interval_score in the series; NULL without scores."}
      - {name: origins, data_type: integer, description: "Number of origins scored."}
      - {name: cells, data_type: integer, description: "Number of log rates scored."}
      - {name: mean_absolute_error, data_type: double, description: "Mean absolute error of log rates."}
      - {name: bias, data_type: double, description: "Mean of forecast minus observed log rates."}
      - {name: coverage_80, data_type: double, description: "Share of the outcomes inside the 80% interval."}
      - {name: coverage_95, data_type: double, description: "Share of the outcomes inside the 95% interval."}
      - {name: interval_score, data_type: double, description: "Mean 95% interval score of log rates; lower is better."}
      - {name: relative_error, data_type: double, description: "The error over random_walk's on the same outcomes; under 1 is better."}
      - {name: relative_interval_score, data_type: double, description: "The interval score over random_walk's on the same outcomes; under 1 is better."}
      - {name: life_expectancy_error, data_type: double, description: "Mean absolute error of life expectancy, in years; NULL for a cause."}
      - {name: life_expectancy_coverage_95, data_type: double, description: "Share of life expectancies inside the 95% interval."}
      - {name: life_expectancy_interval_score, data_type: double, description: "Mean 95% interval score of life expectancy, in years."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
