models:
  - name: fct_mortality
    description: >
      Deaths from all causes and the exposure to them. No two rows count the same people. For a
      rate, sum only rows that have an exposure. Where the input has rates alone, both counts are NULL.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - name: population
        data_type: varchar
        description: '{{ doc("population") }}'
        data_tests:
          - relationships:
              name: fct_mortality_population_is_in_dim_population
              arguments: {to: "ref('dim_population')", field: population}
      - name: sex
        data_type: varchar
        description: 'female or male; total only where the input does not split the deaths by sex.'
        data_tests:
          - accepted_values:
              name: fct_mortality_sex_is_known
              arguments: {values: [female, male, total]}
      - name: subgroup
        data_type: varchar
        description: '{{ doc("subgroup") }}'
        data_tests:
          - relationships:
              name: fct_mortality_subgroup_is_in_dim_subgroup
              arguments: {to: "ref('dim_subgroup')", field: subgroup}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: 'Number of deaths; may be fractional. NULL if the input has rates alone.'}
      - {name: exposure, data_type: double, description: 'Exposure to risk, in person-years; NULL if the input has none.'}
      - {name: death_rate, data_type: double, description: 'Deaths per person-year; NULL if it has neither an exposure nor a rate.'}
      - {name: source, data_type: varchar, description: 'The kind of file that gave the deaths: hmd, who, counts, register and so on.'}
