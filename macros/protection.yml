macros:
  - name: publishable
    description: >
      Selects severity, check_name, file, population, sex, subgroup and message from findings about
      the input. Under min_cell_deaths, only the checks that it lists as safe keep their own words.
    arguments:
      - {name: findings, type: string, description: A CTE or relation of findings; sex and subgroup are optional.}
