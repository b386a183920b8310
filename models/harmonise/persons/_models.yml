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
    config: {tags: [from_register], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: file_id, data_type: integer}
      - {name: line, data_type: integer}
      - {name: source, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: subgroup, data_type: varchar}
      - {name: year, data_type: integer}
      - {name: age, data_type: integer}
      - {name: age_width, data_type: integer}
      - {name: cause_list, data_type: varchar}
      - {name: cause, data_type: varchar}
      - {name: measure, data_type: varchar}
      - {name: value, data_type: double}
  - name: int_person_quality
    description: The faults in person-level input, each with the rule that dealt with it.
    config: {tags: [from_register], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: severity, data_type: varchar}
      - {name: check_name, data_type: varchar}
      - {name: population, data_type: varchar}
      - {name: message, data_type: varchar}
