models:
  - name: int_aligned_counts
    description: >
      One row for each chosen tabulation and age group, on the finest grid that its deaths, its
      exposures and the series' other years all fit.

  - name: int_cell_faults
    description: >
      One row for each cell that cannot be right: the input gives it two values, or gives it deaths
      but a zero or blank exposure.

  - name: int_chosen_counts
    description: >
      One row for each count of deaths and each exposure of a chosen tabulation, in its own age
      group.

  - name: int_input_faults
    description: >
      One row for each population and kind of faulty cell, as a warning.

  - name: int_mortality
    description: >
      One row for each series, year and age group whose deaths from all causes are known: the facts
      before small cells are protected.

  - name: int_paired_exposures
    description: >
      One row for each exposure that a chosen tabulation takes: all those of its best source, and
      those of the next at ages where the best has none.
