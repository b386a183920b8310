models:
  - name: warehouse_info
    description: >
      How this file was made: one row for each version and setting, and the stamps by which a
      rebuild knows its own tables and what is still current.
    columns:
      - {name: kind, data_type: varchar, description: "version, setting, table or build."}
      - {name: key, data_type: varchar, description: "The entry's name, such as format_version or forecast_horizon."}
      - {name: value, data_type: varchar, description: "The entry's value; JSON for a setting or a table."}
