unit_tests:
  - name: other_absorbs_a_ratio_as_far_as_it_can
    model: int_cause_mortality
    given:
      - input: ref('int_cause_cells')
        rows:
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: infectious, deaths: 10}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: other, deaths: 8}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: infectious, deaths: 10}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: other, deaths: 2}
      - input: ref('int_ratios')
        rows:
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: infectious, ratio: 1.5}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: infectious, ratio: 1.5}
    expect:
      rows:
        - {age: 0, cause: infectious, deaths: 15}
        - {age: 0, cause: other, deaths: 3}
        - {age: 5, cause: infectious, deaths: 12}
        - {age: 5, cause: other, deaths: 0}
