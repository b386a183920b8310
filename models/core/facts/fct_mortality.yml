models:
  - name: fct_mortality
    description: >
      Deaths from all causes and the exposure to them. Rows are disjoint, so any sum is right.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: 'Exposure to risk, in person-years; NULL if the input has none.'}
      - {name: death_rate, data_type: double, description: 'Deaths per person-year; NULL without exposure.'}
      - {name: source, data_type: varchar, description: 'The kind of file that gave the deaths: hmd, who, counts, register and so on.'}
