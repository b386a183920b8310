# The readers create their tables from these columns.
sources:
  - name: raw
    description: What the readers make of the input, when the model read_input runs.
    schema: "{{ (var('schema_prefix', '').rstrip('_') ~ '_raw').lstrip('_') }}"
    tables:
      - name: files
        description: >
          One row for each input file or archive member, read or skipped.
        columns:
          - {name: file_id, data_type: integer, description: "Its number, in order of name."}
          - {name: name, data_type: varchar, description: "Its path, from the folder that holds all inputs."}
          - {name: sha256, data_type: varchar, description: "The SHA-256 hash of its contents."}
          - {name: bytes, data_type: bigint, description: "Its size."}
          - {name: format, data_type: varchar, description: "What it was read as; NULL for a skipped file."}
          - {name: row_count, data_type: bigint, description: "The number of rows read."}

      - name: notes
        description: >
          One row for each thing that a reader skipped, guessed or doubts.
        columns:
          - {name: file_id, data_type: integer, description: "The file, as numbered in files."}
          - {name: severity, data_type: varchar, description: "info or warning."}
          - {name: check_name, data_type: varchar, description: "A short name for the kind of finding."}
          - {name: message, data_type: varchar, description: "What was found, and what was done about it."}

      - name: counts
        description: >
          One row for each number read. Within a file, rows are disjoint in age and sex: totals are
          left out where their parts are given. Rows of all causes may stand beside rows by cause. A
          cause row that is absent is zero.
        columns:
          - {name: file_id, data_type: integer, description: "The file, as numbered in files."}
          - {name: line, data_type: integer, description: "The line of the file or sheet, for messages."}
          - {name: source, data_type: varchar, description: "The kind of file, such as hmd, who or counts."}
          - {name: population, data_type: varchar, description: "The code or name of the population."}
          - {name: sex, data_type: varchar, description: "female, male, total or unknown."}
          - {name: subgroup, data_type: varchar, description: "The subgroup, or all."}
          - {name: year, data_type: integer, description: "The calendar year."}
          - {name: age, data_type: integer, description: "The start of the age interval; NULL if the age is unknown."}
          - {name: age_width, data_type: integer, description: "Its width in years; NULL for the open interval."}
          - {name: cause_list, data_type: varchar, description: "NULL for all causes; else icd7 to icd11 (detailed codes as written, or a range first-last), a WHO list (07A, 09B, 101, UE1; 103, 104 and 10M are icd10), hcd_short, or label (the source's own words)."}
          - {name: cause, data_type: varchar, description: "The code or label; NULL for all causes."}
          - {name: measure, data_type: varchar, description: "deaths, death_rate (per person-year), exposure, mid_year (a count of people), or january_1 or december_31 (the stock on that day of the year)."}
          - {name: value, data_type: double, description: "The number; NULL if it is missing or suppressed."}
          - {name: period_years, data_type: integer, description: "For a period such as 2015-2019, its length; year is then its middle, deaths and exposure are its sums, and mid_year is its mean. NULL for a single year."}

      - name: ledger
        description: >
          One row for all that a file holds of a measure, and one for each reason why part of that
          is not in counts. What is held, less the other rows, is the file's sum in counts. Rates
          are not entered.
        columns:
          - {name: file_id, data_type: integer, description: "The file, as numbered in files."}
          - {name: measure, data_type: varchar, description: "The measure, as in counts."}
          - {name: reason, data_type: varchar, description: "held, or why numbers are left out: total, part, repeat, unfinished_year, averaged, reread, remainder, better_source, unusable or not_chosen."}
          - {name: detail, data_type: varchar, description: "The reason in plain words."}
          - {name: amount, data_type: double, description: "The sum of the numbers; negative where the readers add to them."}

      - name: populations
        description: >
          One row for each population that the readers met.
        columns:
          - {name: population, data_type: varchar, description: "The code or name of the population."}
          - {name: label, data_type: varchar, description: "Its name, for charts."}

      - name: cause_ranges
        description: >
          One row for each range of ICD codes in the user's own schemes, from the setting
          cause_scheme_files.
        columns:
          - {name: cause_scheme, data_type: varchar, description: "The scheme's name."}
          - {name: cause, data_type: varchar, description: "The cause that the range belongs to."}
          - {name: icd_revision, data_type: integer, description: "The ICD revision of the codes."}
          - {name: first_code, data_type: varchar, description: "The first code of the range."}
          - {name: last_code, data_type: varchar, description: "The last code of the range."}

      - name: comparability_ratios
        description: >
          One row for each of the user's own ratios, where the setting comparability_ratios names a
          file.
        columns:
          - {name: population, data_type: varchar, description: "The code or name of the population."}
          - {name: sex, data_type: varchar, description: "The sex; NULL for any."}
          - {name: cause_scheme, data_type: varchar, description: "The scheme's name."}
          - {name: cause, data_type: varchar, description: "The cause whose deaths are multiplied."}
          - {name: first_year, data_type: integer, description: "The first year; NULL for no bound."}
          - {name: last_year, data_type: integer, description: "The last year; NULL for no bound."}
          - {name: first_age, data_type: integer, description: "The first age; NULL for no bound."}
          - {name: last_age, data_type: integer, description: "The last age; NULL for no bound."}
          - {name: ratio, data_type: double, description: "What the deaths are multiplied by."}

      - name: build
        description: >
          One row for each version and setting of this build.
        columns:
          - {name: kind, data_type: varchar, description: "version or setting."}
          - {name: key, data_type: varchar, description: "The entry's name."}
          - {name: value, data_type: varchar, description: "The entry's value; JSON for a setting."}
