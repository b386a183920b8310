models:
  - name: dim_cause
    description: The causes of each scheme that was built, with their place in the hierarchy of chapters.
    constraints:
      - type: primary_key
        columns: [cause_scheme, cause]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: label, data_type: varchar, description: 'A name for charts.'}
      - {name: sort_order, data_type: integer, description: 'Position within the scheme, from 1.'}
      - {name: chapter, data_type: varchar, description: 'The cause of the scheme chapter that holds this one; NULL if it spans several.'}
      - {name: high, data_type: varchar, description: 'The cause of the scheme high that holds this one; NULL if it spans several.'}
      - {name: superhigh, data_type: varchar, description: 'The cause of the scheme superhigh that holds this one; NULL if it spans several.'}
