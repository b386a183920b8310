models:
  - name: int_cause_codes
    description: >
      One row for each cause as a file writes it, with its ICD ranges as numbers.

  - name: int_code_causes
    description: >
      One row for each counted code, or residual of a group, in each scheme: its cause, or NULL if
      it spans several.

  - name: int_code_coverage
    description: >
      One row for each counted code, and a second (`is_residual`) for each group that has codes
      listed within it.

  - name: int_counted_codes
    description: >
      One row for each cause as a file writes it, with the `code` under which its deaths are counted
      and the `wider_codes` of its list that hold it, narrowest first.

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
