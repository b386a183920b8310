models:
  - name: bi_life_tables
    config: {alias: life_tables}
    description: >
      Period life tables: one row for each population, year and age, with the sexes as columns.
      Unreliable tables are absent.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: date, data_type: date, description: "1 January of that year, for a time axis."}
      - {name: age, data_type: integer, description: "Start of the age group, in years. Sort the labels by it."}
      - {name: age_group, data_type: varchar, description: "The data's own age group, such as 0, 1-4 or 85+."}
      - {name: death_probability_no_sum, data_type: double, description: "The chance of dying within the age group, for both sexes. Do not sum it over rows."}
      - {name: women_death_probability_no_sum, data_type: double, description: "The chance of dying within the age group, for women. Do not sum it over rows."}
      - {name: men_death_probability_no_sum, data_type: double, description: "The chance of dying within the age group, for men. Do not sum it over rows."}
      - {name: survivors_no_sum, data_type: double, description: "Survivors to this age of 100,000, for both sexes. Do not sum it over rows."}
      - {name: women_survivors_no_sum, data_type: double, description: "Survivors to this age of 100,000, for women. Do not sum it over rows."}
      - {name: men_survivors_no_sum, data_type: double, description: "Survivors to this age of 100,000, for men. Do not sum it over rows."}
      - {name: life_expectancy_no_sum, data_type: double, description: "Remaining years of life at this age, for both sexes. Do not sum it over rows."}
      - {name: women_life_expectancy_no_sum, data_type: double, description: "Remaining years of life at this age, for women. Do not sum it over rows."}
      - {name: men_life_expectancy_no_sum, data_type: double, description: "Remaining years of life at this age, for men. Do not sum it over rows."}
