sources:
  - name: persons
    description: Person-level input. It lives in memory, and is gone when dbt exits.
    database: scratch
    schema: persons
    tables:
      - name: register
        description: One row for a person alive on 1 January of a year.
      - name: spells
        description: One row for a stretch of one person's follow-up, in decimal years.
      - name: prices
        description: A consumer price index, by year.

# In the order of the method. All but the last two live in memory only.

  - name: labels
    schema: raw
    tables:
      - name: populations
        description: The name of each population that the readers met.

  - name: build
    schema: raw
    tables:
      - name: build
        description: The versions and settings of this build, written before the models run.

  - name: raw
    description: What the readers load when dbt starts; readers/contract.py defines the columns.
    tables:
      - {name: files, description: 'One row for each input file or archive member.'}
      - {name: notes, description: 'What a reader skipped, guessed or doubts.'}
      - {name: counts, description: 'One row for each number read: deaths, a rate or a population.'}
      - {name: cause_ranges, description: "The ICD ranges of the user's own cause schemes."}
      - {name: comparability_ratios, description: "The user's own comparability ratios."}
