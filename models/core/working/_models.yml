models:
  - name: int_shown_causes
    description: fct_cause_mortality with zeros for hidden causes, as analyses need every cause at every age.

  - name: int_series
    description: >
      The facts that have exposure, and their roll-ups over sexes and subgroups. Each year's ages are
      contiguous: a missing cell has no deaths and no exposure.

  - name: int_cause_series
    description: The same cells by cause, with a row for every cause.

  - name: int_all_series
    description: Both, with the scheme and cause `all` for all causes.
