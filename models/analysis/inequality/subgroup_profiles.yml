models:
  - name: subgroup_profiles
    config: {tags: [by_subgroup]}
    description: One row for each subgroup and year, with its size, age and life expectancy.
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
      - {name: subgroup_rank, data_type: integer, description: 1 is the worst off; NULL if unordered or unknown.}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: '{{ doc("exposure") }}'}
      - {name: population_share, data_type: double, description: "Share of all subgroups' exposure, from 0 to 1."}
      - {name: mean_age, data_type: double, description: "Mean age of those exposed, in years; an open interval counts as five years wide."}
      - {name: first_age, data_type: integer, description: The age at which life expectancy is measured.}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: life_expectancy_se, data_type: double, description: "Its standard error, in years."}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
