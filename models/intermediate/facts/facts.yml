models:
  - name: int_datasets
    description: >
      Each dataset's claim to a series and year. `series_year` numbers them in order of precedence;
      the chosen ones give fct_mortality its deaths.
  - name: int_pairings
    description: For each chosen series and year, the rows that give its exposure and its causes.
  - name: int_mortality
    description: Deaths and exposure on their common age grid.
  - name: int_paired_causes
    description: The deaths by item that give each chosen series and year its causes.
  - name: int_scheme_support
    description: Whether each year's list of causes is fine enough and whole enough for each scheme.
  - name: int_cause_cells
    description: The deaths of int_mortality, shared among the causes of each scheme that is built.
  - name: int_ratios
    description: The comparability ratio of each cell that has one.
  - name: int_cause_mortality
    description: Deaths by cause after comparability ratios.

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
