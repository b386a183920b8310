models:
  - name: int_input_quality
    description: All that was skipped, filled, spread or doubted between the files and the facts.
    columns:
      - {name: severity, data_type: varchar, description: 'info or warning.'}
      - {name: check_name, data_type: varchar, description: 'The kind of finding.'}
      - {name: file, data_type: varchar, description: 'The file that it concerns, if one.'}
      - {name: population, data_type: varchar, description: 'The population that it concerns, if one.'}
      - {name: sex, data_type: varchar, description: 'The sex that it concerns, if one.'}
      - {name: subgroup, data_type: varchar, description: 'The subgroup that it concerns, if one.'}
      - {name: message, data_type: varchar, description: 'What was found, and what was done about it.'}

  - name: int_count_quality
    description: Findings on deaths from all causes.
    config: {materialized: ephemeral}

  - name: int_exposure_quality
    description: Findings on exposures and rates.
    config: {materialized: ephemeral}

  - name: int_code_quality
    description: Findings on the codes and labels of causes.
    config: {materialized: ephemeral}

  - name: int_cause_quality
    description: Findings on deaths by cause.
    config: {materialized: ephemeral}

  - name: int_protection_quality
    description: What min_cell_deaths pooled, withheld and hid.
