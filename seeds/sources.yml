seeds:
  - name: sources
    description: >
      One row for each kind of file, with its rank and the rules that apply to it. A source that is
      not listed ranks after these, in order of name, and has none of the rules.
    config:
      column_types: {rank: integer, exposure_advice: varchar, exposure_gap_advice: varchar}
    columns:
      - {name: source, description: "The name that the reader writes to raw.counts."}
      - {name: rank, description: "Where two sources cover one series and year, the lower rank gives the deaths."}
      - {name: is_death_records, description: "It lists each death, so an age with no row has none."}
      - {name: is_person_level, description: "It is made from persons, so a series may have deaths but no cause for any."}
      - {name: has_disjoint_codes, description: "A three-character code is never the sum of its four-character codes."}
      - {name: is_own_table, description: "The user can mend it, so deaths with a zero or blank exposure are a fault."}
      - {name: has_best_exposure, description: "Its exposures come first for deaths whose source has none."}
      - {name: spreads_ill_defined, description: "Its publisher has spread the ill-defined deaths over the other causes."}
      - {name: exposure_advice, description: "What to add when its deaths have no exposure."}
      - {name: exposure_gap_advice, description: "The same, when it gives exposures for other years or ages."}
