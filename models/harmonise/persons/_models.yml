models:
  - name: int_register_people
    description: One row for each person, with their year of death and the faults in their rows.
  - name: int_register_years
    description: One row for each person and year, with no duplicate and none after death.
  - name: int_register_deflators
    description: One row for each year of a register, with the factor to the base year's prices.
  - name: int_real_amounts
    description: Step 1. Income and wealth in the base year's prices.
  - name: int_filled_amounts
    description: Step 2. A missing amount becomes the person's own mean.
  - name: int_shared_amounts
    description: Step 3. Spouses, or the members of a household, share their wealth equally.
  - name: int_affluence_index
    description: Step 4. Last year's wealth plus income_weight times last year's income.
  - name: int_affluence_ranks
    description: Step 5. Equal groups within year, age, sex and marital status.
  - name: int_affluence_groups
    description: Step 6. From the freeze age, a person keeps the first group that they are given.
  - name: int_affluence_cells
    description: People, deaths and sums of amounts by group, year, age and cause of death.
  - name: int_spells
    description: Spells, each trimmed to the time that no earlier spell of the person covers.
  - name: int_spell_cells
    description: Deaths and exact exposure of the spells, by year, age and cause of death.
  - name: int_person_counts
    description: All person-level input as counts, in the columns of the source raw.counts.
  - name: int_person_quality
    description: The faults in person-level input, each with the rule that dealt with it.
