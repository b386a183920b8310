models:
  - name: int_counts
    description: >
      One row for each number of the input, with its repeats taken out.

  - name: int_input_counts
    description: >
      One row for each number of the input, from tables of counts and from persons alike.

  - name: int_periods
    description: >
      One row for each source and series-year whose counts are for a period of several years, such
      as 2015-2019. `year` is its middle.

  - name: int_pooled_sexes
    description: >
      One row for each source, population, subgroup and year that has deaths by sex, while the only
      population is of both sexes together.

  - name: int_regrouped_counts
    description: >
      One row for each count that another file gives in narrower ages, as when HMD's Deaths_5x1 lies
      beside Deaths_1x1: `one` is the count, and `another` the sum of the narrower ones.

  - name: int_repeated_counts
    description: >
      One row for each cell that the input gives more than once, so that it counts once.
