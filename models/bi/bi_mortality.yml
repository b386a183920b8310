models:
  - name: bi_mortality
    config: {alias: mortality}
    description: >
      Deaths and exposure. sum(deaths) / sum(exposure) is the death rate under any filter: cells
      that lack either are absent, and so are unfinished or corrupt years.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: sex, data_type: varchar, description: "Women or Men; Both sexes only where the data do not tell them apart."}
      - {name: subgroup, data_type: varchar, description: "The subgroup's name. The whole population appears only where it has no subgroups."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: date, data_type: date, description: "1 January of that year, for a time axis."}
      - {name: age, data_type: integer, description: "Start of the age group, in years. Sort the labels by it."}
      - {name: age_group, data_type: varchar, description: "The data's own age group, such as 0, 1-4 or 85+."}
      - {name: age_band, data_type: varchar, description: "A five-year band, cut to the ages that the data hold, or the data's own group where that is wider or open."}
      - {name: deaths, data_type: double, description: "Number of deaths. It can be summed."}
      - {name: exposure, data_type: double, description: "Person-years at risk. It can be summed."}
