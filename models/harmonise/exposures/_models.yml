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
      One row for each source, series-year and age group, with its person-years on the best basis
      that the source has.

  - name: int_exposures_from_rates
    description: >
      One row for each cell with deaths and a death rate but no exposure, which is their quotient.

  - name: int_exposures_from_stocks
    description: >
      One row for each age group of the population at each end of a year, with half of its people.
