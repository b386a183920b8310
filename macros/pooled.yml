macros:
  - name: pooled
    description: A relation's deaths and exposure, summed over the moving window of the setting pooled_years.
  - name: pooled_window
    description: The frame of that window, for a window ordered by year.
