models:
  - name: years_of_life_lost
    description: >
      Years of life lost to each year's deaths: one row for each series, cause and year.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: first_age, data_type: integer, description: 'First age of the life table, in years.'}
      - {name: last_age, data_type: integer, description: 'Age at which a partial life table stops; NULL for a whole one.'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: years_lost, data_type: double, description: "Deaths times the remaining life expectancy at their ages, from that year's life table."}
      - {name: years_lost_per_death, data_type: double, description: 'years_lost / deaths.'}
      - {name: years_lost_per_100k, data_type: double, description: 'years_lost per 100,000 person-years; not age-standardised.'}
      - {name: years_lost_before_75, data_type: double, description: 'Years by which the deaths fall short of age 75; NULL if the open interval starts before it.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
