models:
  - name: int_paired_causes
    description: The deaths by item that give each chosen series and year its causes.
  - name: int_scheme_support
    description: Whether each year's list of causes is fine enough and whole enough for each scheme.
  - name: int_cause_cells
    description: The deaths of int_mortality, shared among the causes of each scheme that is built.
  - name: int_ratios
    description: The comparability ratio of each cell that has one.
  - name: int_cause_mortality
    description: Deaths by cause after comparability ratios.
