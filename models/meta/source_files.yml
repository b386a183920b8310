models:
  - name: source_files
    description: One row for each input file or archive member, read or skipped.
    columns:
      - {name: name, data_type: varchar, description: "The file's path, from the folder that holds all inputs."}
      - {name: sha256, data_type: varchar, description: SHA-256 hash of its contents.}
      - {name: bytes, data_type: bigint, description: "Its size, in bytes."}
      - {name: format, data_type: varchar, description: "What it was read as, or skipped."}
      - {name: row_count, data_type: bigint, description: Number of rows read; NULL when small cells are suppressed.}
