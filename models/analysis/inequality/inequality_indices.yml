models:
  - name: inequality_indices
    config: {tags: [by_subgroup]}
    description: "One row for each population, sex and year: how much longer the best off live than the worst off."
    constraints:
      - type: primary_key
        columns: [population, sex, year, direction]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}
      - {name: first_age, data_type: integer, description: The age at which life expectancy is measured.}
      - {name: worst_off, data_type: varchar, description: The subgroup of lowest rank.}
      - {name: best_off, data_type: varchar, description: The subgroup of highest rank.}
      - {name: groups, data_type: integer, description: Number of ranked subgroups that have a life expectancy.}
      - {name: gap, data_type: double, description: "Life expectancy of the best off minus that of the worst off, in years."}
      - {name: gap_se, data_type: double, description: "Its standard error, in years."}
      - {name: gap_lower_95, data_type: double, description: "Lower bound of its 95% interval, in years."}
      - {name: gap_upper_95, data_type: double, description: "Upper bound of its 95% interval, in years."}
      - {name: slope_index, data_type: double, description: "Rise in fitted life expectancy from the very worst off to the very best off, in years."}
      - {name: slope_index_se, data_type: double, description: "Its standard error, in years."}
      - {name: slope_index_lower_95, data_type: double, description: "Lower bound of its 95% interval, in years."}
      - {name: slope_index_upper_95, data_type: double, description: "Upper bound of its 95% interval, in years."}
      - {name: relative_index, data_type: double, description: Fitted life expectancy of the very best off over that of the very worst off.}
      - {name: relative_index_lower_95, data_type: double, description: Lower bound of its 95% interval.}
      - {name: relative_index_upper_95, data_type: double, description: Upper bound of its 95% interval.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
