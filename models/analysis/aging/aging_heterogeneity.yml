models:
  - name: aging_heterogeneity
    description: >
      Tests of the heterogeneity hypothesis: one row for each series, cause and prediction that has
      four or more fits.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, prediction]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: "The cause, or all for all causes together; NULL in a test across the causes of a scheme."}
      - {name: prediction, data_type: varchar, description: "later_as_mortality_falls, or weaker_for_rarer_causes."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: estimates, data_type: integer, description: "Number of years, or of causes, in the regression."}
      - {name: slope, data_type: double, description: "Years of deceleration age per halving of rate_at_80, or slowing_at_90 per doubling. The hypothesis expects it positive."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: p_value, data_type: double, description: Two-sided test that the slope is zero.}
      - {name: verdict, data_type: varchar, description: "supported, contradicted or undecided, by the 95% interval."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
