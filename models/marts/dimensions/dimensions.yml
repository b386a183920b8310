sources:
  - name: labels
    schema: raw
    tables:
      - name: populations
        description: The name of each population that the readers met.

models:
  - name: dim_population
    description: One row for each population in the facts.
    data_tests:
      - sound_table: {arguments: {grain: [population]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: label, data_type: varchar, description: The population's name.}
      - {name: sort_order, data_type: integer, description: Position in alphabetical order of the labels.}
      - {name: first_year, data_type: integer, description: First calendar year with deaths.}
      - {name: last_year, data_type: integer, description: Last calendar year with deaths.}

  - name: dim_sex
    description: One row for each sex, and one for both together.
    columns:
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: label, data_type: varchar, description: The name to show.}
      - {name: sort_order, data_type: integer, description: Position in a legend or a list.}
      - {name: is_total, data_type: boolean, description: "True for both sexes together, which result tables hold beside each sex."}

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
