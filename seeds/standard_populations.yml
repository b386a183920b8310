seeds:
  - name: standard_populations
    description: >
      Weights for age standardisation: the European Standard Population of 2013, the WHO World
      Standard (Ahmad et al. 2001) and the US standard of 2000. Bands start at 0, 1 or a multiple of
      5, and each standard's last one is open.
    config:
      column_types: {standard: varchar, age: integer, persons: double}
