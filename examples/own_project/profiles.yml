own_project:
  target: warehouse
  outputs:
    warehouse:
      type: duckdb
      path: own.duckdb
      threads: 4
      plugins:
        - module: mortalis.udfs.plugin
      config_options:
        storage_compatibility_version: v1.0.0
