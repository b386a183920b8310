models:
  - name: int_all_series
    description: >
      One row for each cell of every series that the analyses read, by cause and of all causes.

  - name: int_cause_transfers
    description: >
      One row for each series, scheme and year in which a cause passed many of its deaths to other
      causes for a short while.
    config: {tags: [by_cause]}

  - name: int_cause_doubts
    description: >
      One row for each population, subgroup and year in which so many deaths have an ill-defined
      cause that the other causes are understated.
    config: {tags: [by_cause, kept], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar, description: "The population."}
      - {name: subgroup, data_type: varchar, description: "The subgroup."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: ill_defined_share, data_type: double, description: "The share of ill-defined causes; only the limit that it passes, where small cells are hidden."}
      - {name: cause_doubt, data_type: varchar, description: "The doubt, in words."}
  - name: int_nominal_facts
    description: Nominal counts for the facts that have a rate alone, kept so that a rebuild needs no input.
    config: {tags: [from_rates, kept], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar, description: "The population."}
      - {name: sex, data_type: varchar, description: "The sex."}
      - {name: subgroup, data_type: varchar, description: "The subgroup."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: age, data_type: integer, description: "Start of the age interval."}
      - {name: age_width, data_type: integer, description: "Its width; NULL for the open one."}
      - {name: deaths, data_type: double, description: "Nominal deaths, which are no count."}
      - {name: exposure, data_type: double, description: "Nominal person-years, which are no count."}

  - name: int_cause_series
    description: >
      One row for each cell of int_series and each cause, so that causes have the same contiguous
      ages as all causes.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_scheme, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_width, data_type: integer}
      - {name: deaths, data_type: double}
      - {name: exposure, data_type: double}
      - {name: cause_age, data_type: integer}
      - {name: has_counts, data_type: boolean}
      - {name: cause_doubt, data_type: varchar}

  - name: int_source_causes
    description: One row for each series, cause, year and age group in which the source gives causes.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: cause_scheme, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: age, data_type: integer}
      - {name: age_width, data_type: integer}
      - {name: deaths, data_type: double}
      - {name: exposure, data_type: double}
      - {name: has_counts, data_type: boolean}
      - {name: cause_doubt, data_type: varchar}
      - {name: all_cause_deaths, data_type: double}

  - name: int_exposed_facts
    description: >
      One row for each fact that an analysis can use: it has an exposure, and its year has ages.

  - name: int_lone_causes
    description: >
      One row for each cell of a cause that has a population but no deaths from all causes, with the
      columns of int_all_series.

  - name: int_nominal_years
    description: >
      One row for each series-year that has rates alone, and whose counts the facts must not
      publish.
    config: {tags: [from_rates], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: is_nominal, data_type: boolean}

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
      One row for each fact by cause that has an exposure, real or nominal, and a zero for each
      cause that min_cell_deaths hides in a cell, since the analyses need every cause at every age.

  - name: int_summed_causes
    description: >
      One row for each cause in each cell of int_series that has people or deaths, summed from the
      facts that make up the cell.
