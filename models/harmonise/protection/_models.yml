models:
  - name: int_safe_bands
    description: Under min_cell_deaths, the age band of each cell; NULL if the cell is withheld.
  - name: int_protected_mortality
    description: The rows of fct_mortality, pooled into their bands.
  - name: int_protected_causes
    description: The rows of fct_cause_mortality, pooled, with small causes hidden together.
