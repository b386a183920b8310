models:
  - name: scenario_effects
    config: {tags: ["needs:scenarios"]}
    description: >
      What each of the setting scenarios does to life expectancy and annuities, against the model
      that it starts from. One row for each series, scenario, forecast year and age: every age in the
      first year, else the first age and 50, 55, ... 90.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, scenario, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: scenario, data_type: varchar, description: "The scenario's name, which is its model in the forecast tables."}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: base_model, data_type: varchar, description: "The model that the scenario starts from."}
      - {name: life_expectancy, data_type: double, description: "Period life expectancy under the scenario, in years."}
      - {name: life_expectancy_change, data_type: double, description: "That less the base model's, in years."}
      - {name: cohort_life_expectancy, data_type: double, description: "Cohort life expectancy under the scenario, in years."}
      - {name: cohort_life_expectancy_change, data_type: double, description: "That less the base model's, in years."}
      - {name: annuity, data_type: double, description: "Present value of 1 a year for life under the scenario, as in forecast_cohorts."}
      - {name: annuity_change, data_type: double, description: "That less the base model's."}
      - {name: relative_annuity_change, data_type: double, description: "The change over the base model's annuity; 0.02 is 2% dearer."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
