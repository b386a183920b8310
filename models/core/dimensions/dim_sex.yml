models:
  - name: dim_sex
    description: One row for each sex, and one for both together.
    columns:
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: label, data_type: varchar, description: The name to show.}
      - {name: sort_order, data_type: integer, description: Position in a legend or a list.}
      - {name: is_total, data_type: boolean, description: "True for both sexes together, which result tables hold beside each sex."}
