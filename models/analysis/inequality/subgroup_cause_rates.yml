models:
  - name: subgroup_cause_rates
    config: {tags: [by_subgroup]}
    description: One row for each subgroup, cause, period and age band, with its death rate. Periods overlap.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, first_year, last_year, first_age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: first_age, data_type: integer, description: First age of the band.}
      - {name: last_age, data_type: integer, description: Last age in the band, itself included; NULL if it is open.}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: '{{ doc("exposure") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: death_rate_se, data_type: double, description: "Its Poisson standard error, per person-year."}
      - {name: mortality_ratio, data_type: double, description: "Deaths over those expected at the rates of all subgroups together, age by age and year by year."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
