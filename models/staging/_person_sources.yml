# The readers create their views from these columns.
sources:
  - name: persons
    description: Person-level input. It lives in memory, never in a file, and is gone when dbt exits.
    database: scratch
    schema: persons
    tables:
      - name: register
        description: >
          One row for a person alive on 1 January of a year.
        columns:
          - {name: file_id, data_type: integer, description: "The file, as numbered in files."}
          - {name: register, data_type: varchar, description: "Within what an id is one person: the population, or all where people move between populations."}
          - {name: population, data_type: varchar, description: "The code or name of the population."}
          - {name: subgroup, data_type: varchar, description: "The person's subgroup; NULL if they are ranked by affluence."}
          - {name: person, data_type: bigint, description: "The id if it is a whole number, else 63 bits of its MD5."}
          - {name: year, data_type: smallint, description: "The calendar year in which the person is at risk."}
          - {name: amounts_year, data_type: smallint, description: "The year of the amounts: the same, or the one before for a stock on 31 December."}
          - {name: sex, data_type: varchar, description: "female, male or unknown."}
          - {name: age, data_type: smallint, description: "Completed years on 1 January."}
          - {name: marital_status, data_type: varchar, description: "The status as written."}
          - {name: is_married, data_type: boolean, description: "Whether that status means married."}
          - {name: spouse, data_type: bigint, description: "The spouse's id, coded as person is."}
          - {name: household, data_type: bigint, description: "The household's id, coded as person is."}
          - {name: income, data_type: double, description: "Income in amounts_year, at its prices."}
          - {name: wealth, data_type: double, description: "Wealth in amounts_year, at its prices."}
          - {name: death_year, data_type: smallint, description: "The year of death, on the row of that year at least."}
          - {name: cause_list, data_type: varchar, description: "The list that the cause is from, as in raw.counts."}
          - {name: cause, data_type: varchar, description: "The cause of death."}
          - {name: is_urban, data_type: boolean, description: "Whether the person lives in a town."}
          - {name: has_higher_education, data_type: boolean, description: "Whether the person has a higher education."}

      - name: spells
        description: >
          One row for a stretch of one person's follow-up. Times are decimal years: 2000.0 is 1
          January 2000.
        columns:
          - {name: file_id, data_type: integer, description: "The file, as numbered in files."}
          - {name: population, data_type: varchar, description: "The code or name of the population."}
          - {name: person, data_type: bigint, description: "The id, coded as in register; NULL if the file has none."}
          - {name: sex, data_type: varchar, description: "female, male or unknown."}
          - {name: subgroup, data_type: varchar, description: "The subgroup, or all; NULL if the band of amount is."}
          - {name: amount, data_type: double, description: "The amount that is cut into bands."}
          - {name: amount_year, data_type: smallint, description: "The year within which amounts are ranked; NULL for the whole study."}
          - {name: weight, data_type: double, description: "The amount by which rates are weighted."}
          - {name: birth, data_type: double, description: "The time of birth."}
          - {name: birth_date, data_type: date, description: "The day of birth; NULL if it was given as a decimal year."}
          - {name: entry, data_type: double, description: "The start of follow-up."}
          - {name: exit, data_type: double, description: "The end of follow-up."}
          - {name: is_exit_a_date, data_type: boolean, description: "Whether the exit was given as a day."}
          - {name: died, data_type: boolean, description: "Whether follow-up ended in death."}
          - {name: cause_list, data_type: varchar, description: "The list that the cause is from, as in raw.counts."}
          - {name: cause, data_type: varchar, description: "The cause of death."}

      - name: prices
        description: >
          A consumer price index: one row for a population and year.
        columns:
          - {name: population, data_type: varchar, description: "The population; NULL for any."}
          - {name: year, data_type: integer, description: "The calendar year."}
          - {name: cpi, data_type: double, description: "The index."}
