models:
  - name: source_files
    description: One row for each input file or archive member, read or skipped.
    columns:
      - {name: name, data_type: varchar, description: "The file's path, from the folder that holds all inputs."}
      - {name: sha256, data_type: varchar, description: SHA-256 hash of its contents; NULL under min_cell_deaths.}
      - {name: bytes, data_type: bigint, description: "Its size, in bytes; NULL under min_cell_deaths."}
      - {name: format, data_type: varchar, description: "What it was read as, or skipped."}
      - {name: row_count, data_type: bigint, description: Number of rows read; NULL under min_cell_deaths.}
