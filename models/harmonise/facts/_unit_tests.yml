unit_tests:
  - name: deaths_and_exposures_meet_on_the_grid_that_both_fit
    description: At 5-14 half of the exposure is absent, and from 15 some deaths are missing.
    model: int_aligned_counts
    given:
      - input: ref('int_tabulations')
        rows:
          - {tabulation_id: 1, source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: all, is_chosen: true}
      - input: ref('int_chosen_counts')
        rows:
          - {tabulation_id: 1, age: 0, age_end: 1, deaths: 1, is_missing: false}
          - {tabulation_id: 1, age: 1, age_end: 5, deaths: 2, is_missing: false}
          - {tabulation_id: 1, age: 5, age_end: 15, deaths: 4, is_missing: false}
          - {tabulation_id: 1, age: 15, age_end: 65, deaths: 8, is_missing: false}
          - {tabulation_id: 1, age: 65, age_end: 1000, is_missing: true}
          - {tabulation_id: 1, age: 0, age_end: 5, exposure: 100, ages_covered: 5}
          - {tabulation_id: 1, age: 5, age_end: 10, exposure: 200, ages_covered: 5}
          - {tabulation_id: 1, age: 15, age_end: 1000, exposure: 400, ages_covered: 985}
    expect:
      rows:
        - {age: 0, age_end: 5, deaths: 3, exposure: 100}
        - {age: 5, age_end: 15, deaths: 4, exposure: null}
        - {age: 15, age_end: 1000, deaths: null, exposure: 400}
