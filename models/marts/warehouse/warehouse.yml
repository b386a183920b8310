sources:
  - name: build
    schema: raw
    tables:
      - name: build
        description: The versions and settings of this build, written before the models run.

models:
  - name: warehouse_info
    description: >
      How this file was made: one row for each version and setting, and the stamps by which a
      rebuild knows its own tables and what is still current.
    columns:
      - {name: kind, data_type: varchar, description: "version, setting, table or build."}
      - {name: key, data_type: varchar, description: "The entry's name, such as format_version or forecast_horizon."}
      - {name: value, data_type: varchar, description: "The entry's value; JSON for a setting or a table."}

  - name: source_files
    description: One row for each input file or archive member, read or skipped.
    columns:
      - {name: name, data_type: varchar, description: "The file's path, from the folder that holds all inputs."}
      - {name: sha256, data_type: varchar, description: SHA-256 hash of its contents.}
      - {name: bytes, data_type: bigint, description: "Its size, in bytes."}
      - {name: format, data_type: varchar, description: "What it was read as, or skipped."}
      - {name: row_count, data_type: bigint, description: Number of rows read; NULL when small cells are suppressed.}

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
