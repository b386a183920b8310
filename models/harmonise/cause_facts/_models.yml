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

  - name: int_scheme_deaths
    description: >
      One row for each chosen tabulation, scheme, cause and group of ages, with the deaths that the
      source of causes lists for it, and how many of those are ill-defined.

  - name: int_scheme_support
    description: >
      One row for each list of causes, population, year and scheme: whether the list is fine enough
      and whole enough for the scheme, and whether the scheme is built from it.
