models:
  - name: int_aligned_counts
    description: >
      One row for each chosen tabulation and age group, on the finest grid that its deaths, its
      exposures and the series' other years all fit.

  - name: int_input_faults
    description: >
      Stops the build, with one message, if the input contradicts itself or can give no facts.

  - name: int_mortality
    description: >
      One row for each series, year and age group whose deaths from all causes are known: the facts
      before small cells are protected.

  - name: int_paired_exposures
    description: >
      One row for each exposure that a chosen tabulation takes, at the ages that its deaths could
      cover.
