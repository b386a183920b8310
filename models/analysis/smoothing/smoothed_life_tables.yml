models:
  - name: smoothed_life_tables
    description: >
      Life tables from the smoothed all-cause rates: one row for each series, year and age. ex at the first age is the
      smoothed life expectancy.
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
      - {name: mx, data_type: double, description: "Smoothed deaths per person-year."}
      - {name: qx, data_type: double, description: "Probability of dying in the interval."}
      - {name: lx, data_type: double, description: "Survivors to this age, of 100,000 at the first."}
      - {name: dx, data_type: double, description: "Deaths in the interval, of those 100,000."}
      - {name: ex, data_type: double, description: "Remaining years of life at this age."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
