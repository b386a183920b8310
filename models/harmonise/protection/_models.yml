models:
  - name: int_safe_bands
    description: Under min_cell_deaths, the age band of each cell; NULL if the cell is withheld.
    config: {tags: ["needs:min_cell_deaths"], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: band, data_type: integer}
  - name: int_protected_mortality
    description: The rows of fct_mortality, pooled into their bands.
  - name: int_protected_causes
    description: The rows of fct_cause_mortality, pooled, with small causes hidden together.
