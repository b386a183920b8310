unit_tests:
  - name: a_crossing_is_the_year_in_which_one_group_overtakes_another
    model: forecast_crossings
    given:
      - input: ref('forecast_life_expectancy')
        format: csv
        rows: |
          model,population,sex,subgroup,year,age,life_expectancy
          m,X,male,a,2030,0,80.0
          m,X,male,a,2031,0,80.1
          m,X,male,a,2032,0,80.2
          m,X,male,b,2030,0,79.9
          m,X,male,b,2031,0,80.2
          m,X,male,b,2032,0,80.5
          m,X,male,all,2030,0,79.95
          m,X,male,all,2031,0,80.15
          m,X,female,c,2030,0,79.0
          m,X,female,c,2031,0,81.0
    expect:
      rows:
        - {subgroup: b, overtaken_subgroup: a, year: 2031}
