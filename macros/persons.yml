macros:
  - name: decimal_year
    description: The start of a day as a decimal year, so that 2000.0 is 1 January 2000.
    arguments:
      - {name: day, type: string, description: SQL for a date.}
  - name: affluence_label
    description: The subgroup of an affluence group or band of amount, after affluence_merged_groups.
    arguments:
      - {name: group, type: string, description: "SQL for the group's number, 1 for the poorest; NULL if it is unknown."}
      - {name: sex, type: string, description: SQL for the sex.}
