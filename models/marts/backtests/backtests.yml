models:
  - name: backtest_scores
    description: >
      How forecasts from past years fared, for each series, model, origin, horizon, measure and
      age band. Weight by cells to average rows, and take either the band all or the others.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model, origin, horizon, measure, age_band]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: origin, data_type: integer, description: "Last calendar year that the forecast saw."}
      - {name: horizon, data_type: integer, description: "Years from the origin to the year scored."}
      - {name: measure, data_type: varchar, description: "log_rate (natural logs) or life_expectancy (years, at the first age): the unit of the scores."}
      - {name: age_band, data_type: varchar, description: "all, or the band in which the age intervals start: 0, 1-19, 20-39, 40-64 or 65+."}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: cells, data_type: integer, description: "Number of outcomes scored; an age with no deaths has no log rate and is left out."}
      - {name: mean_absolute_error, data_type: double, description: "Mean absolute error, in the measure's unit."}
      - {name: mean_squared_error, data_type: double, description: "Mean squared error, in the measure's unit squared."}
      - {name: bias, data_type: double, description: "Mean of forecast minus observed, in the measure's unit."}
      - {name: coverage_80, data_type: double, description: "Share of the outcomes inside the 80% interval."}
      - {name: coverage_95, data_type: double, description: "Share of the outcomes inside the 95% interval."}
      - {name: width_95, data_type: double, description: "Mean width of the 95% interval, in the measure's unit."}
      - {name: interval_score, data_type: double, description: "Width of the 95% interval plus 40 times any miss; lower is better."}
      - {name: interval_score_80, data_type: double, description: "Width of the 80% interval plus 10 times any miss; lower is better."}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}

  - name: backtest_leaderboard
    description: >
      The models of each series, ranked by their backtests over all origins, horizons and ages. A
      series that could not be tested has a row with the reason.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model]}}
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

  - name: subgroup_backtests
    description: >
      For each subgroup, how four ways to forecast its life expectancy fared on its last eight
      years (Kallestrup-Lamb and Rosenskjold's test).
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, approach]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: approach, data_type: varchar, description: "own (its Lee-Carter), li_lee, ensemble, or whole_population (the Lee-Carter of all subgroups together)."}
      - {name: origin, data_type: integer, description: "Last calendar year that the forecast saw."}
      - {name: years, data_type: integer, description: "Number of years scored."}
      - {name: mean_squared_error, data_type: double, description: "Mean squared error of life expectancy at the first age, in years squared."}
      - {name: bias, data_type: double, description: "Mean of forecast minus observed life expectancy, in years."}
      - {name: rank, data_type: integer, description: "1 for the approach with the least error in this subgroup."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: shock_years
    description: >
      The years that the ensemble leaves out of a population's trend and jump-off, as passing
      shocks.
    data_tests:
      - sound_table: {arguments: {grain: [population, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: is_detected, data_type: boolean, description: "True if found in the data; false if named in the setting shock_years."}
      - {name: relative_excess, data_type: double, description: "Excess over expected deaths in the population's largest series; 0.1 is 10%."}

  - name: excess_deaths
    description: >
      Deaths at all ages in each shock year, against those that the ensemble expects from the
      years before the shock. Roll-ups are series of their own.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: expected_deaths, data_type: double, description: "Forecast rates times observed exposure, summed over ages."}
      - {name: expected_lower_80, data_type: double, description: "Lower bound of the 80% interval for deaths without the shock."}
      - {name: expected_upper_80, data_type: double, description: "Upper bound of the 80% interval for deaths without the shock."}
      - {name: expected_lower_95, data_type: double, description: "Lower bound of the 95% interval for deaths without the shock."}
      - {name: expected_upper_95, data_type: double, description: "Upper bound of the 95% interval for deaths without the shock."}
      - {name: excess_deaths, data_type: double, description: "Observed less expected deaths."}
      - {name: excess_lower_80, data_type: double, description: "Lower bound of the 80% interval for excess deaths."}
      - {name: excess_upper_80, data_type: double, description: "Upper bound of the 80% interval for excess deaths."}
      - {name: excess_lower_95, data_type: double, description: "Lower bound of the 95% interval for excess deaths."}
      - {name: excess_upper_95, data_type: double, description: "Upper bound of the 95% interval for excess deaths."}
      - {name: relative_excess, data_type: double, description: "Excess over expected deaths; 0.1 is 10%."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: ensemble_weights
    description: >
      The weight of each of the ensemble's members in a series' change of rates into each year
      forecast. A year's weights sum to 1.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, member]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: member, data_type: varchar, description: "The estimate of the trend: recent, long, group_recent, group_long or typical."}
      - {name: weight, data_type: double, description: "The member's share, from 0 to 1."}
