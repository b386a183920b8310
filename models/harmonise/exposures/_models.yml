models:
  - name: int_all_cause_counts
    description: >
      One row for each count that an exposure can come from: of all causes, and of known age and
      sex.

  - name: int_exposure_bases
    description: >
      One row for each source and series-year, with the best basis for exposure that it has within
      the year.

  - name: int_exposures
    description: >
      One row for each source, series-year and age group and each basis for its person-years: as
      given, or else derived.

  - name: int_exposures_from_rates
    description: >
      One row for each cell with deaths and a death rate but no exposure, which is their quotient.
    config: {tags: [from_rates], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: basis, data_type: varchar}
      - {name: exposure, data_type: double}
      - {name: ages_covered, data_type: integer}
      - {name: is_filled, data_type: boolean}
      - {name: file_id, data_type: integer}

  - name: int_exposures_from_stocks
    description: >
      One row for each age group of the population at each end of a year, with half of its people.
    config: {tags: [from_stocks], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: basis, data_type: varchar}
      - {name: exposure, data_type: double}
      - {name: ages_covered, data_type: double}
      - {name: file_id, data_type: integer}
      - {name: line, data_type: integer}

  - name: int_nominal_exposures
    description: >
      One row for each death rate that has no count, with the person-years of the stationary
      population that the rates imply.
    config: {tags: [from_rates], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: age_end, data_type: integer}
      - {name: exposure, data_type: double}
      - {name: ages_covered, data_type: double}

  - name: int_rate_years
    description: >
      One row for each source and series-year that has death rates, with the exposures that turn
      them into deaths if it has no deaths.
    config: {tags: [from_rates], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: exposure_source, data_type: varchar}
      - {name: basis, data_type: varchar}
      - {name: is_nominal, data_type: boolean}
