models:
  - name: source_reconciliation
    description: >
      What became of the numbers in each file: how many reached the facts, and each difference with
      its reason. A file's amounts of one measure sum to in_file. Rates are not entered, and a file
      of persons is entered as the counts made from it. Empty when min_cell_deaths is set.
    constraints:
      - type: primary_key
        columns: [file, measure, outcome]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: file, data_type: varchar, description: 'The file, as named in source_files.'}
      - {name: measure, data_type: varchar, description: 'deaths, exposure, or a count of people: mid_year, january_1 or december_31.'}
      - {name: outcome, data_type: varchar, description: 'in_facts, a short name for the reason that the amount is not, or unexplained.'}
      - {name: amount, data_type: double, description: 'The sum of the numbers with this outcome; negative where Mortalis adds to the file.'}
      - {name: in_file, data_type: double, description: "The sum of all the file's numbers of this measure, totals included; repeated on each row."}
      - {name: reason, data_type: varchar, description: 'The outcome in plain words.'}
