unit_tests:
  - name: a_border_change_closes_one_year_and_opens_the_next
    description: The last stock has no year's end, so its year gets no exposure.
    model: int_exposures_from_stocks
    given:
      - input: ref('int_all_cause_counts')
        rows:
          - {source: s, population: A, sex: male, subgroup: all, year: 1919, age: 0, age_end: 1, measure: january_1, value: 100}
          - {source: s, population: A, sex: male, subgroup: all, year: 1919, age: 0, age_end: 1, measure: december_31, value: 110}
          - {source: s, population: A, sex: male, subgroup: all, year: 1920, age: 0, age_end: 1, measure: january_1, value: 200}
          - {source: s, population: A, sex: male, subgroup: all, year: 1921, age: 0, age_end: 1, measure: january_1, value: 220}
      - input: ref('int_exposure_bases')
        format: sql
        rows: select 's' as source, 'A' as population, 'male' as sex, 'all' as subgroup, 1920 as year, null::varchar as basis
    expect:
      rows:
        - {year: 1919, exposure: 50}
        - {year: 1919, exposure: 55}
        - {year: 1920, exposure: 100}
        - {year: 1920, exposure: 110}
