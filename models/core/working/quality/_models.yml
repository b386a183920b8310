models:
  - name: int_adjustment_quality
    description: >
      One row for each finding on ill-defined deaths, and on deaths that a ratio moves between
      causes.

  - name: int_agreement_quality
    description: >
      One row for each finding on two accounts of the same deaths that do not agree: a file and the
      facts, or two sources by age.

  - name: int_cause_quality
    description: >
      One row for each finding on causes that do not sum to all causes, or come from another source.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: severity, data_type: varchar}
      - {name: check_name, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: message, data_type: varchar}

  - name: int_code_quality
    description: >
      One row for each finding on codes and labels that are unknown, nested or left out.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: severity, data_type: varchar}
      - {name: check_name, data_type: varchar}
      - {name: file, data_type: varchar}
      - {name: message, data_type: varchar}
      - {name: population, data_type: varchar}

  - name: int_count_quality
    description: >
      One row for each finding on counts that are repeated, missing or pooled over ages or sexes.

  - name: int_coverage_quality
    description: >
      One row for each finding on years with no yearly count of deaths: rates, exposures or a
      period.

  - name: int_death_balances
    description: >
      One row for each source, population, subgroup and year that gives deaths to the facts: what
      its files count, the known reasons for the facts to hold less, and so what they are `expected`
      to hold.

  - name: int_death_outcomes
    description: >
      One row for each file, source-year and outcome, with the deaths that the file gives it.

  - name: int_derived_exposure_quality
    description: >
      One row for each finding on exposures that are derived, or taken from another file.

  - name: int_exposure_outcomes
    description: >
      One row for each file, measure of population and outcome, with the sum of the file's numbers.

  - name: int_exposure_quality
    description: >
      One row for each finding on exposures that are absent or zero.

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

  - name: int_ledger_entries
    description: >
      One row for each amount that a file holds (`held`), and for each part of it whose outcome is
      known: left out by its reader, repeated, set aside on the way, or found in the facts.

  - name: int_protection_quality
    description: What min_cell_deaths pooled, withheld and hid.
    config: {tags: ["needs:min_cell_deaths"], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: severity, data_type: varchar}
      - {name: check_name, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: message, data_type: varchar}

  - name: int_scheme_quality
    description: >
      One row for each finding on a list of causes that is too coarse for a scheme.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: severity, data_type: varchar}
      - {name: check_name, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: message, data_type: varchar}

  - name: int_source_quality
    description: >
      One row for each finding on which source, or which sum of causes, gives the deaths.

  - name: int_unknown_quality
    description: >
      One row for each finding on deaths of unknown age or sex.
