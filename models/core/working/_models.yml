models:
  - name: int_all_series
    description: >
      One row for each cell of every series that the analyses read, by cause and of all causes.

  - name: int_cause_series
    description: >
      One row for each cell of int_series and each cause, so that causes have the same contiguous
      ages as all causes.

  - name: int_exposed_facts
    description: >
      One row for each fact that an analysis can use: it has a rate's two parts, and its year has
      ages.

  - name: int_roll_ups
    description: >
      One row for each year and age group of both sexes together, of all subgroups together, and of
      both.

  - name: int_series
    description: >
      One row for each series, year and age group that the analyses read: the facts and their roll-
      ups.

  - name: int_shown_causes
    description: >
      One row for each fact by cause, and a zero for each cause that min_cell_deaths hides in a
      cell, since the analyses need every cause at every age.

  - name: int_summed_causes
    description: >
      One row for each cause in each cell of int_series that has people or deaths, summed from the
      facts that make up the cell.
