models:
  - name: dim_age
    description: >
      One row for each year of age. It joins any table on age alone, so an interval falls in the
      band of its first age.
    columns:
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: label, data_type: varchar, description: The age as text.}
      - {name: sort_order, data_type: integer, description: Position from the youngest.}
      - {name: five_year_age, data_type: integer, description: "First age of the five-year band, in years."}
      - {name: five_year_label, data_type: varchar, description: "The five-year band, such as 65-69."}
      - {name: broad_label, data_type: varchar, description: "A broad band: 00, 01-14, 15-44, 45-64, 65-84 or 85+."}
