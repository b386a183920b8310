models:
  - name: forecast_crossings
    description: >
      One row for each year in which the forecast life expectancy of one series overtakes that of
      another which differs from it only in sex, subgroup or population.
    constraints:
      - type: primary_key
        columns: [model, population, sex, subgroup, overtaken_population, overtaken_sex, overtaken_subgroup, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: overtaken_population, data_type: varchar, description: "The population of the series that is overtaken."}
      - {name: overtaken_sex, data_type: varchar, description: "The sex of the series that is overtaken."}
      - {name: overtaken_subgroup, data_type: varchar, description: "The subgroup of the series that is overtaken."}
      - {name: year, data_type: integer, description: "First forecast year in which the series is ahead, after being behind."}
      - {name: age, data_type: integer, description: "Age at which life expectancy is compared: the first."}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}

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
