models:
  - name: life_expectancy_timeline
    description: >
      Observed and forecast life expectancy on one axis, ready for a chart: one row for each series
      and year, at the series' first age. The forecast is by the first of forecast_models that has a
      reliable one, or else any.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: "The age that life expectancy is counted from, in years; 0 is birth."}
      - {name: kind, data_type: varchar, description: observed or forecast.}
      - {name: life_expectancy, data_type: double, description: "The observed figure, else the forecast, in years."}
      - {name: observed, data_type: double, description: "Period life expectancy at the observed rates, in years."}
      - {name: forecast, data_type: double, description: "Period life expectancy at the forecast rates, in years."}
      - {name: lower_80, data_type: double, description: "Lower bound of the forecast's 80% interval, in years."}
      - {name: upper_80, data_type: double, description: "Upper bound of the forecast's 80% interval, in years."}
      - {name: lower_95, data_type: double, description: "Lower bound of the forecast's 95% interval, in years."}
      - {name: upper_95, data_type: double, description: "Upper bound of the forecast's 95% interval, in years."}
      - {name: model, data_type: varchar, description: The model of the forecast; NULL in a year with none.}
      - {name: observed_65, data_type: double, description: "Observed life expectancy at 65, in years."}
      - {name: forecast_65, data_type: double, description: "Forecast life expectancy at 65, in years."}
      - {name: is_partial, data_type: boolean, description: "True if the data stop at a closed age, so that only the years before it count; NULL in a forecast year."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
