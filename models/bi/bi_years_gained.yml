models:
  - name: bi_years_gained
    config: {alias: years_gained}
    description: >
      The gain in life expectancy over each population's whole period, by age and cause. Within one
      population it sums to the gain.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: from_year, data_type: integer, description: "The first year compared."}
      - {name: to_year, data_type: integer, description: "The last year compared."}
      - {name: date, data_type: date, description: "1 January of the last year."}
      - {name: cause, data_type: varchar, description: "The cause's name; All causes only where the data have none."}
      - {name: age, data_type: integer, description: "Start of the age group, in years. Sort the labels by it."}
      - {name: age_group, data_type: varchar, description: "The data's own age group, such as 0, 1-4 or 85+."}
      - {name: age_band, data_type: varchar, description: "A five-year band, cut to the ages that the data hold, or the data's own group where that is wider or open."}
      - {name: years_gained, data_type: double, description: "Years of the gain owed to this age and cause, for both sexes. Sum it over ages and causes, not over populations."}
      - {name: women_years_gained, data_type: double, description: "Years of the gain owed to this age and cause, for women. Sum it over ages and causes, not over populations."}
      - {name: men_years_gained, data_type: double, description: "Years of the gain owed to this age and cause, for men. Sum it over ages and causes, not over populations."}
