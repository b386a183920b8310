models:
  - name: int_screened_years
    description: Whether the counts of each series and year can be believed, and the growth of its open age group.
  - name: int_life_tables
    description: The life tables and longevity of each population, subgroup and year, as lists.
  - name: int_schedules
    description: Each life table's rates, beside its deaths by cause under each scheme.
  - name: int_cause_life_tables
    description: The cause-deleted and multiple-decrement tables of each series and year, as lists.
  - name: int_comparisons
    description: The pairs of series and years whose gap in life expectancy is decomposed.
