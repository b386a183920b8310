models:
  - name: int_life_tables
    description: The life tables and longevity of each population, subgroup and year, as lists.
