models:
  - name: standardised_rates
    description: >
      Directly age-standardised death rates: one row for each series, cause, year, standard
      population and age range.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, standard, age_range]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: standard, data_type: varchar, description: 'The standard population: european_2013, who_world or us_2000.'}
      - {name: age_range, data_type: varchar, description: 'all, or under_75; first_age and last_age say what the data cover of it.'}
      - {name: first_age, data_type: integer, description: 'First age covered.'}
      - {name: last_age, data_type: integer, description: 'Age at which the ages covered end; NULL if they are open.'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: rate_per_100k, data_type: double, description: 'Deaths per 100,000 person-years in the standard population of these ages.'}
      - {name: rate_se, data_type: double, description: 'Standard error of rate_per_100k.'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: empty_age, data_type: integer, description: 'Start of the first band that has no exposure and is left out; else NULL.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
