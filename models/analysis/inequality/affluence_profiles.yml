models:
  - name: affluence_profiles
    config: {tags: [from_register]}
    description: One row for each of a register's groups, before and from the freeze age. A figure with fewer than five people (or min_cell_deaths) behind it is NULL.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, first_age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: first_age, data_type: integer, description: First age of the band.}
      - {name: last_age, data_type: integer, description: Last age of the band.}
      - {name: person_years, data_type: bigint, description: "People alive on 1 January, summed over the years; NULL under min_cell_deaths."}
      - {name: income_mean, data_type: double, description: "Mean of last year's income, in the base year's prices."}
      - {name: income_sd, data_type: double, description: Its standard deviation.}
      - {name: wealth_mean, data_type: double, description: "Mean of last year's wealth, shared between spouses, in the base year's prices."}
      - {name: wealth_sd, data_type: double, description: Its standard deviation.}
      - {name: affluence_mean, data_type: double, description: "Mean of the affluence index, in the base year's prices."}
      - {name: affluence_sd, data_type: double, description: Its standard deviation.}
      - {name: married_share, data_type: double, description: "Share married, from 0 to 1."}
      - {name: urban_share, data_type: double, description: "Share living in a city, from 0 to 1."}
      - {name: higher_education_share, data_type: double, description: "Share with higher education, from 0 to 1."}
