models:
  - name: int_deaths
    description: >
      The deaths of every tabulation, all with a known age and sex.

  - name: int_disjoint_deaths
    description: >
      One row for each code and cell of each tabulation by cause, and one for what the causes leave
      of the source's own deaths from all causes.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_list, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: code, data_type: varchar}
      - {name: deaths, data_type: double}
      - {name: deaths_in_parts, data_type: double}
      - {name: is_residual, data_type: boolean}

  - name: int_listed_deaths
    description: >
      One row for each code and cell of each tabulation, with its deaths as the source lists them,
      so a group still holds its parts.

  - name: int_nested_labels
    description: >
      One row for each label that repeats the deaths of other labels.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: code, data_type: varchar}

  - name: int_net_deaths
    description: >
      One row for each code and cell of each tabulation by cause, less the deaths of the codes
      listed within it, so that no death is in two rows.

  - name: int_spread_deaths
    description: >
      One row for each count of unknown age or sex and each cell that it could belong to.
    config: {tags: [of_unknown], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: sex, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: cause_list, data_type: varchar}
      - {name: code, data_type: varchar}
      - {name: is_residual, data_type: boolean}
      - {name: deaths, data_type: double}
      - {name: unknown_was, data_type: varchar}
      - {name: is_sexless, data_type: boolean}

  - name: int_tabulated_deaths
    description: >
      One row for each code and cell of every tabulation, by cause or of all causes, while some
      deaths still have an unknown age or sex.
