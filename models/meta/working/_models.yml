models:
  - name: int_adjustment_quality
    description: >
      One row for each finding on deaths moved between causes, by redistribution or by a ratio.

  - name: int_cause_quality
    description: >
      One row for each finding on causes that do not sum to all causes, or come from another source.

  - name: int_code_quality
    description: >
      One row for each finding on codes and labels that are unknown, nested or left out.

  - name: int_count_quality
    description: >
      One row for each finding on counts that are repeated, missing or pooled over ages.

  - name: int_coverage_quality
    description: >
      One row for each finding on years that have rates or exposures, but no count of deaths.

  - name: int_exposure_quality
    description: >
      One row for each finding on exposures that are absent, zero or derived.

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

  - name: int_protection_quality
    description: What min_cell_deaths pooled, withheld and hid.

  - name: int_scheme_quality
    description: >
      One row for each finding on a list of causes that is too coarse for a scheme.

  - name: int_source_quality
    description: >
      One row for each finding on which source, or which sum of causes, gives the deaths.

  - name: int_unknown_quality
    description: >
      One row for each finding on deaths of unknown age or sex.
