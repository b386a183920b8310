models:
  - name: read_input
    description: '{{ doc("input_contract") }}'
  - {name: stg_counts, description: 'The source raw.counts, once the input is read.'}
  - {name: stg_files, description: 'The source raw.files, once the input is read.'}
  - {name: stg_ledger, description: 'The source raw.ledger, once the input is read.'}
  - {name: stg_notes, description: 'The source raw.notes, once the input is read.'}
  - {name: stg_populations, description: 'The source raw.populations, once the input is read.'}
  - {name: stg_cause_ranges, description: 'The source raw.cause_ranges, once the input is read.'}
  - {name: stg_comparability_ratios, description: 'The source raw.comparability_ratios, once the input is read.'}
  - {name: stg_register, description: 'The source persons.register, once the input is read.'}
  - {name: stg_spells, description: 'The source persons.spells, once the input is read.'}
  - {name: stg_prices, description: 'The source persons.prices, once the input is read.'}
