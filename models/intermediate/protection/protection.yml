# These stand before the two facts, so that every later table is made from protected cells alone.
models:
  - name: int_safe_bands
    description: Under min_cell_deaths, the age band of each cell; NULL if the cell is withheld.
  - name: int_protected_mortality
    description: The rows of fct_mortality, pooled into their bands.
  - name: int_protected_causes
    description: The rows of fct_cause_mortality, pooled, with small causes hidden together.
  - name: int_protection_quality
    description: What min_cell_deaths pooled, withheld and hid.
  - name: int_shown_causes
    description: fct_cause_mortality with zeros for hidden causes, as analyses need every cause at every age.
