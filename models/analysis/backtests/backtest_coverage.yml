models:
  - name: backtest_coverage
    description: >
      One row for each series, model, origin, measure and level: how often the intervals of 80%, 95%
      and forecast_levels held, over all ages and horizons. Weight by cells to average rows.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, origin, measure, level]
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
      - {name: measure, data_type: varchar, description: "log_rate (natural logs) or life_expectancy (years, at the first age): the unit of the scores."}
      - {name: level, data_type: double, description: "The percentage of outcomes that the interval should hold."}
      - {name: cells, data_type: integer, description: "Number of outcomes scored."}
      - {name: coverage, data_type: double, description: "Share of the outcomes inside the interval, from 0 to 1."}
      - {name: width, data_type: double, description: "Mean width of the interval, in the measure's unit."}
      - {name: interval_score, data_type: double, description: "Width plus 200 / (100 - level) times any miss; lower is better."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
