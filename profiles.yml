mortalis:
  target: warehouse
  outputs:
    warehouse:
      type: duckdb
      path: "{{ env_var('MORTALIS_DB', 'mortalis.duckdb') }}"
      threads: 4
      module_paths: [python_udfs]
      plugins:
        - module: mortalis.udfs.plugin
      config_options:
        storage_compatibility_version: v1.0.0  # so that DuckDB 1.x drivers open the file
