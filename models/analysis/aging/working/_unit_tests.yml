unit_tests:
  - name: causes_are_summed_back_to_the_age_groups_of_their_source
    model: int_source_counts
    given:
      - input: ref('int_all_series')
        rows:
          - {cause_scheme: eight, cause_age: 83, age: 83, age_width: 1, deaths: 1, exposure: 50}
          - {cause_scheme: eight, cause_age: 83, age: 84, age_width: 1, deaths: 2, exposure: 40}
          - {cause_scheme: eight, cause_age: 85, age: 85, age_width: 1, deaths: 3, exposure: 30}
          - {cause_scheme: eight, cause_age: 85, age: 86, deaths: 4, exposure: 20}
          - {cause_scheme: all, cause_age: 84, age: 84, age_width: 1, deaths: 9, exposure: 40}
      - {input: ref('int_screened_years'), rows: []}
    expect:
      rows:
        - {cause_scheme: eight, age: 83, age_width: 2, deaths: 3, exposure: 90}
        - {cause_scheme: eight, age: 85, age_width: null, deaths: 7, exposure: 50}
        - {cause_scheme: all, age: 84, age_width: 1, deaths: 9, exposure: 40}
