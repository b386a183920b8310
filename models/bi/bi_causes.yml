models:
  - name: bi_causes
    config: {alias: causes, tags: [by_cause]}
    description: >
      Deaths by cause, in one scheme for each population, so deaths can be summed under any filter.
    columns:
      - {name: population, data_type: varchar, description: "The population's name."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: sex, data_type: varchar, description: "Women or Men; Both sexes only where the data do not tell them apart."}
      - {name: subgroup, data_type: varchar, description: "The subgroup's name. The whole population appears only where it has no subgroups."}
      - {name: cause, data_type: varchar, description: "The cause's name."}
      - {name: year, data_type: integer, description: "The calendar year."}
      - {name: date, data_type: date, description: "1 January of that year, for a time axis."}
      - {name: age, data_type: integer, description: "Start of the age group, in years. Sort the labels by it."}
      - {name: age_group, data_type: varchar, description: "The data's own age group, such as 0, 1-4 or 85+."}
      - {name: age_band, data_type: varchar, description: "A five-year band, cut to the ages that the data hold, or the data's own group where that is wider or open."}
      - {name: deaths, data_type: double, description: "Number of deaths. It can be summed."}
      - {name: exposure_no_sum_over_causes, data_type: double, description: "Person-years at risk, repeated for each cause: sum it only within one cause. NULL if unknown."}
