models:
  - name: cause_breaks
    config: {tags: [by_cause]}
    description: >
      Each cause's jump against its trend at each change of ICD revision, before any comparability
      ratio. Where is_break holds, the years before and after are not comparable. Empty when
      min_cell_deaths is set.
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
      - {name: year, data_type: integer, description: 'First calendar year of the new revision.'}
      - {name: from_revision, data_type: integer, description: 'The ICD revision before the change.'}
      - {name: to_revision, data_type: integer, description: 'The ICD revision after the change.'}
      - {name: ratio, data_type: double, description: 'Deaths under the new revision over those under the old; 1 is no jump.'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: is_break, data_type: boolean, description: 'Whether the interval excludes 1.'}
      - {name: years_fitted, data_type: integer, description: 'Number of years in the trend, both sides together.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
