models:
  - name: bi_quality
    config: {alias: quality}
    description: >
      All that was skipped, filled, dropped or doubtful, with names in place of codes.
    columns:
      - {name: population, data_type: varchar, description: "The population's name; NULL if the finding is about a whole file."}
      - {name: population_code, data_type: varchar, description: "Its code, as the tables of main have it."}
      - {name: sex, data_type: varchar, description: "The sex; NULL if the finding is about all."}
      - {name: subgroup, data_type: varchar, description: "The subgroup; NULL if the finding is about all."}
      - {name: severity, data_type: varchar, description: "warning, if results may be affected; else info."}
      - {name: check_name, data_type: varchar, description: "A short name for the kind of finding."}
      - {name: file, data_type: varchar, description: "The file; NULL if the finding is about a series."}
      - {name: message, data_type: varchar, description: "What was found, what was done about it, and what you can do."}
