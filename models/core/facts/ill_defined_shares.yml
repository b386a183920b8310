models:
  - name: ill_defined_shares
    config: {tags: [by_cause]}
    description: >
      Deaths coded to symptoms, senility or an unknown cause, before any redistribution: a measure
      of how well causes are certified. Empty when min_cell_deaths is set.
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
      - {name: deaths, data_type: double, description: 'Number of deaths from all causes.'}
      - {name: ill_defined_deaths, data_type: double, description: 'Number of deaths of ill-defined cause.'}
      - {name: ill_defined_share, data_type: double, description: 'Their share of all deaths, from 0 to 1; NULL with no deaths.'}
