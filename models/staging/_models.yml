models:
  - name: stg_counts
    description: Every number of the input, with its ages as the interval [age, age_end).
