models:
  - name: aging_constancy
    description: >
      Tests that the individual rate of aging, b, is constant: across the years of each cause, and
      across the causes of each year.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, form, across, first_year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: "The cause, or all for all causes together; NULL in a test across the causes of a scheme."}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: across, data_type: varchar, description: "years, or causes."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: estimates, data_type: integer, description: Number of fits pooled; only those with the status ok are.}
      - {name: b, data_type: double, description: "Random-effects mean of b, per year of age."}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: between_sd, data_type: double, description: "Standard deviation of the true values of b, per year of age."}
      - {name: q_statistic, data_type: double, description: "Cochran's Q."}
      - {name: p_value, data_type: double, description: Test that b is the same in all the fits; a small value rejects it.}
      - {name: b_change_per_decade, data_type: double, description: "Linear trend of b, per ten calendar years; NULL across causes."}
      - {name: change_lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: change_upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: change_p_value, data_type: double, description: Two-sided test that b has no trend.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
