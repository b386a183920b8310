models:
  - name: int_input_counts
    description: Every number of the input, with its ages as the interval [age, age_end).

  - name: int_repeated_counts
    description: >
      The cells that the input gives more than once, or in narrower ages too, with the value to
      keep. Values that disagree stop the build.

  - name: int_counts
    description: Every number of the input, once.

  - name: int_denominators
    description: >
      Person-years by source, series, year and age, on the best basis that the source has: exposure,
      mid-year population, deaths over rates, or stocks. `span` is the years of age that a row
      covers, halved for each of a year's two stocks.
