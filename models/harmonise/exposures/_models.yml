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

  - name: int_exposures_from_stocks
    description: >
      One row for each age group of the population at each end of a year, with half of its people.

  - name: int_nominal_exposures
    description: >
      One row for each death rate that has no count, with the person-years of the stationary
      population that the rates imply.

  - name: int_rate_years
    description: >
      One row for each source and series-year that has death rates, with the exposures that turn
      them into deaths if it has no deaths.
