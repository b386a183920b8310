models:
  - name: frozen_life_expectancy
    description: >
      Life expectancy had old-age rates stayed as they were in one year: one row for each series and
      year from that year on.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: first_age, data_type: integer, description: 'First age of the life table, in years.'}
      - {name: last_age, data_type: integer, description: 'Age at which a partial life table stops; NULL for a whole one.'}
      - {name: frozen_from_age, data_type: integer, description: 'Age from which rates are frozen.'}
      - {name: frozen_at_year, data_type: integer, description: "Year whose rates are kept: the series' nearest to the setting frozen_at_year."}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: frozen_life_expectancy, data_type: double, description: 'Life expectancy at first_age with the frozen rates, in years.'}
      - {name: years_gained, data_type: double, description: 'Years owed to the change in rates from frozen_from_age.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}

unit_tests:
  - name: survivors_live_the_frozen_years_expectancy
    model: frozen_life_expectancy
    overrides:
      vars: {frozen_from_age: 65, frozen_at_year: 1950}
    given:
      - input: ref('longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,life_expectancy,status
          A,male,all,1960,75,unfinished
          A,male,all,1970,70,coarse
          A,male,all,2000,80,ok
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
        year,frozen_at_year,frozen_life_expectancy,years_gained,status
        1970,1970,70,0,coarse
        2000,1970,77,3,coarse
