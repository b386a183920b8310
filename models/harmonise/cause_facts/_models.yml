models:
  - name: int_built_schemes
    description: >
      One row for each chosen tabulation and each scheme built for it, with the ages that it covers.

  - name: int_cause_ages
    description: >
      One row for each age at which a cell of the facts, or a count by cause, starts.

  - name: int_cause_breaks
    description: >
      One row for each cause at each change of ICD revision, with its jump against its trend.

  - name: int_cause_cells
    description: >
      One row for each cell of the facts, scheme and cause: the cell's deaths times the cause's
      share in its group of ages.

  - name: int_cause_lists
    description: >
      One row for each list of causes in use, population and year, with the tabulations that it
      serves.

  - name: int_cause_mortality
    description: >
      One row for each cell, scheme and cause, after comparability ratios: the facts by cause before
      small cells are protected.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_scheme, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_width, data_type: integer}
      - {name: cause, data_type: varchar}
      - {name: deaths, data_type: double}
      - {name: deaths_unadjusted, data_type: double}
      - {name: exposure, data_type: double}
      - {name: icd_revision, data_type: integer}
      - {name: cause_age, data_type: integer}
      - {name: is_capped, data_type: boolean}

  - name: int_cause_shares
    description: >
      One row for each chosen tabulation, scheme, group of ages and every cause that occurs in the
      population.

  - name: int_paired_causes
    description: >
      One row for each count by cause that a chosen tabulation takes its causes from.

  - name: int_ratios
    description: >
      One row for each cell by cause that a comparability ratio covers: a published one, one
      estimated from a break, or the user's own.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: cause_scheme, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: ratio, data_type: double}
      - {name: study, data_type: varchar}

  - name: int_scheme_deaths
    description: >
      One row for each chosen tabulation, scheme, cause and group of ages, with the deaths that the
      source of causes lists for it, and how many of those are ill-defined.

  - name: int_scheme_support
    description: >
      One row for each list of causes, population, year and scheme: whether the list is fine enough
      and whole enough for the scheme, and whether the scheme is built from it.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_scheme, data_type: varchar}
      - {name: icd_revision, data_type: integer}
      - {name: unplaced_deaths, data_type: double}
      - {name: deaths_to_tolerate_them, data_type: double}
      - {name: unplaced_codes, data_type: 'varchar[]'}
      - {name: has_labels, data_type: boolean}
      - {name: serves, data_type: 'struct(tabulation_id integer, first_age integer, age_end integer)[]'}
      - {name: listed_deaths, data_type: double}
      - {name: all_deaths, data_type: double}
      - {name: is_partial, data_type: boolean}
      - {name: is_requested, data_type: boolean}
      - {name: is_supported, data_type: boolean}
      - {name: is_built, data_type: boolean}
      - {name: shows_ill_defined, data_type: boolean}
