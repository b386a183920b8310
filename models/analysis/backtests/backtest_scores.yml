models:
  - name: backtest_scores
    description: >
      How forecasts from past years fared, for each series, model, origin, horizon, measure and
      age band. Weight by cells to average rows, and take either the band all or the others.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, origin, horizon, measure, age_band]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
