models:
  - name: int_datasets
    description: >
      Each dataset's claim to a series and year. `series_year` numbers them in order of precedence;
      the chosen ones give fct_mortality its deaths.

  - name: int_pairings
    description: For each chosen series and year, the rows that give its exposure and its causes.

  - name: int_mortality
    description: Deaths and exposure on their common age grid.
