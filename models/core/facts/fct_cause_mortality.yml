models:
  - name: fct_cause_mortality
    config: {tags: [by_cause]}
    description: >
      Deaths by cause. Within one scheme rows are disjoint, and the causes sum to fct_mortality.
      A cause that the input gives without all causes is here alone, in the scheme source.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - name: population
        data_type: varchar
        description: '{{ doc("population") }}'
        data_tests:
          - relationships:
              name: fct_cause_mortality_population_is_in_dim_population
              arguments: {to: "ref('dim_population')", field: population}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - name: cause
        data_type: varchar
        description: '{{ doc("cause") }}'
        data_tests:
          - relationships:
              name: fct_cause_mortality_cause_is_in_dim_cause
              arguments: {to: "ref('dim_cause')", field: cause}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: 'Number of deaths, after every adjustment; may be fractional. NULL if the input has rates alone.'}
      - {name: deaths_unadjusted, data_type: double, description: "Number of deaths in the cause's own source, with unknown ages and sexes spread and nothing else changed."}
      - {name: exposure, data_type: double, description: 'Exposure to risk, in person-years, repeated for each cause; NULL if the input has none.'}
      - {name: death_rate, data_type: double, description: 'Deaths per person-year; NULL if it has neither an exposure nor a rate.'}
      - {name: icd_revision, data_type: integer, description: 'The ICD revision that the deaths were coded in; NULL for labels.'}
      - {name: cause_age, data_type: integer, description: "Start of the age group in which the source gives causes, in years; a cause's share is the same throughout it."}
