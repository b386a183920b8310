models:
  - name: bi_life_expectancy
    config: {alias: life_expectancy}
    description: >
      Observed and forecast life expectancy: one row for each population and year, with the sexes as
      columns. Unreliable figures are absent.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: date, data_type: date, description: "1 January of that year, for a time axis."}
      - {name: kind, data_type: varchar, description: "observed or forecast."}
      - {name: from_age, data_type: integer, description: "The age that life expectancy is counted from; 0 is birth. Compare only equal ones."}
      - {name: life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for both sexes. Do not sum it over rows."}
      - {name: women_life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for women. Do not sum it over rows."}
      - {name: men_life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for men. Do not sum it over rows."}
      - {name: lower_95_no_sum, data_type: double, description: "Lower bound of the forecast's 95% interval, for both sexes. Do not sum it over rows."}
      - {name: women_lower_95_no_sum, data_type: double, description: "Lower bound of the forecast's 95% interval, for women. Do not sum it over rows."}
      - {name: men_lower_95_no_sum, data_type: double, description: "Lower bound of the forecast's 95% interval, for men. Do not sum it over rows."}
      - {name: upper_95_no_sum, data_type: double, description: "Upper bound of the forecast's 95% interval, for both sexes. Do not sum it over rows."}
      - {name: women_upper_95_no_sum, data_type: double, description: "Upper bound of the forecast's 95% interval, for women. Do not sum it over rows."}
      - {name: men_upper_95_no_sum, data_type: double, description: "Upper bound of the forecast's 95% interval, for men. Do not sum it over rows."}
