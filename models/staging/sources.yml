sources:
  - name: raw
    description: What the readers load when dbt starts; readers/contract.py defines the columns.
    tables:
      - {name: files, description: 'One row for each input file or archive member.'}
      - {name: notes, description: 'What a reader skipped, guessed or doubts.'}
      - {name: counts, description: 'One row for each number read: deaths, a rate or a population.'}
      - {name: cause_ranges, description: "The ICD ranges of the user's own cause schemes."}
      - {name: comparability_ratios, description: "The user's own comparability ratios."}

models:
  - name: stg_counts
    description: Every number of the input, with its ages as the interval [age, age_end).
