models:
  - name: forecast_rates
    description: >
      One row for each series, model, forecast year and age. Causes sum to all causes, and a roll-
      up is the mean of its members.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model, year, age]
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
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}
      - {name: death_probability, data_type: double, description: "Probability of dying of this cause within one year, with the other causes competing."}
      - {name: unreconciled_rate, data_type: double, description: "The model's own rate for this series, before sums were made to hold; per person-year. NULL where a cause's own trend runs away to twice the rate of all causes."}
      - {name: improvement_rate, data_type: double, description: "Fall in the rate since the year before, as a share of that year's rate; NULL in the first year. Where causes end before all causes, also in the first year that all causes are forecast, and before it at ages with under 1,000 deaths."}
      - {name: exposure, data_type: double, description: "Latest observed exposure, in person-years: the weight in roll-ups and the size of Poisson noise. NULL for rates alone."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
