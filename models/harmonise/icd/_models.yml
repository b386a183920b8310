models:
  - name: int_cause_codes
    description: >
      One row for each cause as a file writes it, with its ICD ranges as numbers.

  - name: int_code_causes
    description: >
      One row for each counted code, or residual of a group, in each scheme: its cause, or NULL if
      it spans several.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: source, data_type: varchar}
      - {name: cause_list, data_type: varchar}
      - {name: code, data_type: varchar}
      - {name: is_residual, data_type: boolean}
      - {name: cause_scheme, data_type: varchar}
      - {name: icd_revision, data_type: integer}
      - {name: cause, data_type: varchar}
      - {name: tolerance, data_type: 'decimal(3,2)'}
      - {name: chapter, data_type: varchar}

  - name: int_code_coverage
    description: >
      One row for each counted code, and a second (`is_residual`) for each group that has codes
      listed within it.

  - name: int_counted_codes
    description: >
      One row for each cause as a file writes it, with the `code` under which its deaths are counted
      and the `wider_codes` of its list that hold it, narrowest first.
    config: {tags: [by_cause], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: file_id, data_type: integer}
      - {name: source, data_type: varchar}
      - {name: cause_list, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: tabulation, data_type: varchar}
      - {name: icd_revision, data_type: integer}
      - {name: code, data_type: varchar}
      - {name: label, data_type: varchar}
      - {name: range_ids, data_type: 'integer[]'}
      - {name: nearest_category, data_type: varchar}
      - {name: wider_codes, data_type: 'varchar[]'}
      - {name: is_nested_list, data_type: boolean}
      - {name: is_padded, data_type: boolean}
      - {name: left_out_as, data_type: varchar}
      - {name: deaths, data_type: double}

  - name: int_custom_ranges
    description: >
      One row for each range of ICD codes in the user's own schemes, as the numbers [first, next).

  - name: int_icd_ranges
    description: >
      One row for each elementary range of ICD codes: each revision is cut wherever a category, a
      range of the user's or a listed group starts or ends.

  - name: int_located_codes
    description: >
      One row for each cause as a file writes it, with the elementary ranges that it covers.

  - name: int_schemes
    description: >
      One row for each cause of each scheme, built in or the user's own (`is_custom`), and whether
      the settings ask for the scheme.

  - name: int_written_codes
    description: >
      One row for each cause as a file writes it, with its `code` in standard form and the ICD
      ranges that it stands for.
