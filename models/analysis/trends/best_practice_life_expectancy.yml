models:
  - name: best_practice_life_expectancy
    description: >
      The populations ranked by life expectancy at birth: one row for each population, sex and year
      with a reliable table that is open from age 80 or later.
    constraints:
      - type: primary_key
        columns: [population, sex, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: rank, data_type: integer, description: 'Place among the populations of this sex and year; 1 is the longest-lived.'}
      - {name: populations, data_type: integer, description: 'Number of populations ranked.'}
      - {name: leader, data_type: varchar, description: 'The population ranked first.'}
      - {name: best_practice, data_type: double, description: "The leader's life expectancy at birth, in years."}
      - {name: years_behind, data_type: double, description: 'best_practice less life_expectancy, in years.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: is_borrowed, data_type: boolean, description: 'Whether life_expectancy is that of small_area_longevity, which also gives intervals for ranks.'}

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
          E,female,all,2000,0,85,true,90
      - input: ref('small_area_longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,is_reliable,life_expectancy
          E,female,all,2000,true,82
    expect:
      format: csv
      rows: |
        population,sex,rank,populations,leader,years_behind
        A,female,1,2,A,0
        E,female,2,2,A,1
        A,male,2,2,B,2
        B,male,1,2,B,0
