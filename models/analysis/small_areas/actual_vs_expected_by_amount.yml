models:
  - name: actual_vs_expected_by_amount
    config: {tags: [from_register]}
    description: >
      The actuary's A/E by amounts, beside that by lives. One row for each row of actual_vs_expected that has five
      deaths or more, for spells and person-years whose config names a weight.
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
      - {name: deaths, data_type: double, description: "Actual deaths, by lives."}
      - {name: ratio_by_lives, data_type: double, description: "The ratio in actual_vs_expected."}
      - {name: ratio, data_type: double, description: "The amounts of those who died, over the amounts expected to cease at the reference's rates."}
      - {name: lower_95, data_type: double, description: "Lower bound of the ratio's 95% interval, which allows for unequal amounts."}
      - {name: upper_95, data_type: double, description: "Its upper bound."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
