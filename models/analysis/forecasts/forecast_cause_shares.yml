models:
  - name: forecast_cause_shares
    config: {tags: [by_cause]}
    description: >
      One row for each series, cause, model and forecast year: the cause's share of deaths, and
      its part in the gain in life expectancy.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: share_of_deaths, data_type: double, description: "Share of the year's life-table deaths that are from this cause: the lifetime risk of dying of it."}
      - {name: base_year, data_type: integer, description: "The first forecast year, from which the gain is measured."}
      - {name: life_expectancy_gain, data_type: double, description: "The cause's part in the change in life expectancy at the first age since base_year, in years, by Arriaga's method."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
