models:
  - name: int_cause_sources
    description: >
      One row for each chosen tabulation and each series whose causes it takes: its own, or the
      sexes or subgroups that sum to it.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: tabulation_id, data_type: integer}
      - {name: source, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: is_same_tabulation, data_type: boolean}

  - name: int_exposure_sources
    description: >
      One row for each chosen tabulation and each series-year whose exposure it could take: its own,
      or the sexes, subgroups and years that sum to it.

  - name: int_sources
    description: >
      One row for each source in the input, with its place in the order of precedence and its rules.

  - name: int_tabulation_totals
    description: >
      One row for each tabulation and series-year, with its deaths and whether they are those of all
      causes: it has a total of its own, or its causes are several and their deaths not too few.

  - name: int_chosen_causes
    description: >
      One row for each list of causes and population with too few deaths at old ages to be all causes.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: population, data_type: varchar}

  - name: int_tabulations
    description: >
      One row for each tabulation and series-year, numbered in order of precedence.
