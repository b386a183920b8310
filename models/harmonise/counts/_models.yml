models:
  - name: int_counts
    description: >
      One row for each cell and measure of each source: the input with its repeats taken out.

  - name: int_input_counts
    description: >
      One row for each number of the input, from tables of counts and from persons alike.

  - name: int_regrouped_counts
    description: >
      One row for each count that another file gives in narrower ages, as when HMD's Deaths_5x1 lies
      beside Deaths_1x1: `one` is the count, and `another` the sum of the narrower ones.

  - name: int_repeated_counts
    description: >
      One row for each cell that the input gives more than once, so that it counts once.
