models:
  - name: actual_vs_expected
    config: {tags: [with_reference]}
    description: >
      Deaths against those expected at a reference's rates: the actuary's A/E, and the standardised mortality ratio.
      One row for each series, reference, year and age band, and totals over years and over ages; filter before summing.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, reference, year, age_band]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: reference, data_type: varchar, description: "The population or published table whose rates give the expected deaths; all for all populations together. For a subgroup, its own population is the whole of which it is part."}
      - {name: year, data_type: integer, description: "Calendar year; NULL for all years together."}
      - {name: age_band, data_type: varchar, description: "Such as 60-69 or 90+; all for all ages together."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: first_age, data_type: integer, description: "First age covered, in years."}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
      - {name: exposure, data_type: double, description: '{{ doc("exposure") }}'}
      - {name: deaths, data_type: double, description: "Actual deaths."}
      - {name: expected_deaths, data_type: double, description: "Exposure times the reference's death rate of the same sex, age and year, summed."}
      - {name: ratio, data_type: double, description: "deaths / expected_deaths; 1 is the reference's mortality."}
      - {name: lower_95, data_type: double, description: "Lower bound of the exact Poisson 95% interval of the ratio."}
      - {name: upper_95, data_type: double, description: "Its upper bound."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
