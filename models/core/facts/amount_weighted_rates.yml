models:
  - name: amount_weighted_rates
    config: {tags: [from_register]}
    description: >
      One row for each population, sex, year and band of ages, with the death rate weighted by
      amount beside that by lives. It is filled for spells and person-years whose config names a
      weight. Each band has five deaths or more; a year with too few has no rows.
    constraints:
      - type: primary_key
        columns: [population, sex, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: "Deaths, by lives."}
      - {name: exposure, data_type: double, description: "Person-years lived."}
      - {name: death_rate, data_type: double, description: Deaths per person-year.}
      - {name: weighted_death_rate, data_type: double, description: "The amounts of those who died, over the amounts times the years at risk."}
      - {name: weighted_death_rate_se, data_type: double, description: "Its standard error, with each pension as an independent risk."}
