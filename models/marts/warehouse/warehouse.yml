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

  - name: life_expectancy_timeline
    description: >
      Observed and forecast life expectancy on one axis, ready for a chart: one row for each series
      and year, at the series' first age. The forecast is by the first of forecast_models that has one.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: "The age that life expectancy is counted from, in years; 0 is birth."}
      - {name: kind, data_type: varchar, description: observed or forecast.}
      - {name: life_expectancy, data_type: double, description: "The observed figure, else the forecast, in years."}
      - {name: observed, data_type: double, description: "Period life expectancy at the observed rates, in years."}
      - {name: forecast, data_type: double, description: "Period life expectancy at the forecast rates, in years."}
      - {name: lower_80, data_type: double, description: "Lower bound of the forecast's 80% interval, in years."}
      - {name: upper_80, data_type: double, description: "Upper bound of the forecast's 80% interval, in years."}
      - {name: lower_95, data_type: double, description: "Lower bound of the forecast's 95% interval, in years."}
      - {name: upper_95, data_type: double, description: "Upper bound of the forecast's 95% interval, in years."}
      - {name: model, data_type: varchar, description: The model of the forecast; NULL in a year with none.}
      - {name: observed_65, data_type: double, description: "Observed life expectancy at 65, in years."}
      - {name: forecast_65, data_type: double, description: "Forecast life expectancy at 65, in years."}
      - {name: is_partial, data_type: boolean, description: "True if the data stop at a closed age, so that only the years before it count; NULL in a forecast year."}
