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
    config: {tags: [by_period], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: years_of_deaths, data_type: integer}
      - {name: years_of_exposure, data_type: integer}
      - {name: years_of_population, data_type: integer}

  - name: int_pooled_sexes
    description: >
      One row for each source, population, subgroup and year that has deaths by sex, while the only
      population is of both sexes together.

  - name: int_regrouped_counts
    description: >
      One row for each count that another file gives in narrower ages, as when HMD's Deaths_5x1 lies
      beside Deaths_1x1: `one` is the count, and `another` the sum of the narrower ones.
    config: {tags: [across_files], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_list, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: measure, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: one, data_type: "struct(file_id integer, line integer, value double)"}
      - {name: another, data_type: "struct(file_id integer, line integer, value double)"}

  - name: int_repeated_counts
    description: >
      One row for each cell that the input gives more than once, so that it counts once.
