models:
  - name: forecast_cohorts
    description: >
      Cohort life expectancy and annuities, through observed and forecast years. One row for each
      series, model, year and age: every age in the first forecast year, else the first age and
      50, 55, ... 90.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, model, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: "Exact age at the start of the year."}
      - {name: birth_year, data_type: integer, description: "The year less the age."}
      - {name: cohort_life_expectancy, data_type: double, description: "Expected remaining years of life, at the rates that the cohort meets as it ages."}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: interest_rate, data_type: double, description: "Yearly rate of discount, as a fraction."}
      - {name: annuity, data_type: double, description: "Present value of 1 a year for life, paid as payments_per_year and payment_timing say."}
      - {name: annuity_lower_80, data_type: double, description: "Lower bound of the annuity's 80% interval."}
      - {name: annuity_upper_80, data_type: double, description: "Upper bound of the annuity's 80% interval."}
      - {name: annuity_lower_95, data_type: double, description: "Lower bound of the annuity's 95% interval."}
      - {name: annuity_upper_95, data_type: double, description: "Upper bound of the annuity's 95% interval."}
      - {name: annuity_995, data_type: double, description: "The value that the annuity exceeds with probability 0.5%."}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}
      - {name: share_beyond_horizon, data_type: double, description: "Share of the cohort alive when the published years end; the model is carried on for them."}
      - {name: payments_per_year, data_type: integer, description: "Number of equal parts in which the annuity is paid each year."}
      - {name: payment_timing, data_type: varchar, description: "advance or arrears: at the start or the end of each period."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
