models:
  - name: data_quality
    description: >
      All that was skipped, filled, dropped or doubtful: one row for each check and each file or
      series that it found something in.
    columns:
      - {name: severity, data_type: varchar, description: "warning, if results may be affected; else info."}
      - {name: check_name, data_type: varchar, description: A short name for the kind of finding.}
      - {name: file, data_type: varchar, description: "The file, as named in source_files; NULL if the finding is about a series."}
      - {name: population, data_type: varchar, description: The population; NULL if the finding is about a whole file.}
      - {name: sex, data_type: varchar, description: The sex; NULL if the finding is about all.}
      - {name: subgroup, data_type: varchar, description: The subgroup; NULL if the finding is about all.}
      - {name: message, data_type: varchar, description: "What was found, what was done about it, and what you can do."}
