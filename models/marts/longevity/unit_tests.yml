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

  - name: a_trend_skips_incomparable_years_and_flags_doubtful_ones
    model: life_expectancy_segments
    overrides:
      vars: {pooled_years: 1, max_breaks: 3}
    given:
      - input: ref('longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,first_age,life_expectancy,status,is_reliable
          A,male,all,1999,50,30,ok,true
          A,male,all,2000,0,70,ok,true
          A,male,all,2001,0,71,ok,true
          A,male,all,2002,0,72,ok,true
          A,male,all,2003,0,120,implausible,false
          B,male,all,2000,0,70,ok,true
          B,male,all,2001,0,60,unreliable,false
          B,male,all,2002,0,72,ok,true
    expect:
      format: csv
      rows: |
        population,first_year,last_year,status
        A,2000,2002,ok
        B,2000,2002,unreliable
