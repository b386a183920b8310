models:
  - name: bi_inequality
    config: {alias: inequality, tags: [by_subgroup]}
    description: >
      Life expectancy by subgroup: one row for each population, subgroup and year, with the sexes as
      columns. Unreliable figures are absent.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: subgroup, data_type: varchar, description: "The subgroup's name."}
      - {name: subgroup_rank, data_type: integer, description: "1 is the worst off; NULL if the subgroups have no order."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: date, data_type: date, description: "1 January of that year, for a time axis."}
      - {name: from_age, data_type: integer, description: "The age that life expectancy is counted from; 0 is birth. Compare only equal ones."}
      - {name: life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for both sexes. Do not sum it over rows."}
      - {name: women_life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for women. Do not sum it over rows."}
      - {name: men_life_expectancy_no_sum, data_type: double, description: "Life expectancy in years, for men. Do not sum it over rows."}
