unit_tests:
  - name: only_comparable_tables_compete_for_best_practice
    model: best_practice_life_expectancy
    given:
      - input: ref('longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,first_age,open_age,is_reliable,life_expectancy
          A,male,all,2000,0,110,true,78
          B,male,all,2000,0,85,true,80
          B,male,rich,2000,0,85,true,84
          C,male,all,2000,0,65,true,85
          D,male,all,2000,0,85,false,90
          A,female,all,2000,0,110,true,83
    expect:
      format: csv
      rows: |
        population,sex,rank,populations,leader,years_behind
        A,female,1,1,A,0
        A,male,2,2,B,2
        B,male,1,2,B,0

  - name: survivors_live_the_frozen_years_expectancy
    model: frozen_life_expectancy
    overrides:
      vars: {frozen_from_age: 65, frozen_at_year: 1950}
    given:
      - input: ref('longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,life_expectancy
          A,male,all,1970,70
          A,male,all,2000,80
      - input: ref('life_tables')
        format: csv
        rows: |
          population,sex,subgroup,year,age,lx,ex
          A,male,all,1970,65,50000,12
          A,male,all,1970,85,10000,4
          A,male,all,2000,65,75000,16
          A,male,all,2000,85,30000,6
    expect:
      format: csv
      rows: |
        year,frozen_at_year,frozen_life_expectancy,years_gained
        1970,1970,70,0
        2000,1970,77,3
