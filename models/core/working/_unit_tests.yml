unit_tests:
  - name: causes_are_summed_back_to_the_age_groups_of_their_source
    model: int_source_causes
    given:
      - input: ref('int_cause_series')
        format: csv
        rows: |
          population,sex,subgroup,year,cause_scheme,cause,cause_age,age,age_width,deaths,exposure
          A,male,all,2000,eight,cancer,83,83,1,1,50
          A,male,all,2000,eight,cancer,83,84,1,2,40
          A,male,all,2000,eight,cancer,85,85,1,3,30
          A,male,all,2000,eight,cancer,85,86,,4,20
          A,male,all,2000,eight,other,85,85,,9,50
      - {input: ref('int_population_digests'), rows: []}
    expect:
      rows:
        - {cause: cancer, age: 83, age_width: 2, deaths: 3, exposure: 90, all_cause_deaths: 3}
        - {cause: cancer, age: 85, age_width: null, deaths: 7, exposure: 50, all_cause_deaths: 16}
        - {cause: other, age: 85, age_width: null, deaths: 9, exposure: 50, all_cause_deaths: 16}
