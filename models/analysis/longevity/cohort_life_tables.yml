models:
  - name: cohort_life_tables
    description: >
      Life tables of birth cohorts, read along the diagonals of the period rates: one row for each
      series, year of birth and single age. A cohort not yet followed to age 100 has a partial
      table.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, birth_year, age]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: birth_year, data_type: integer, description: 'Year of birth.'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: followed_to_age, data_type: integer, description: 'Age up to which the data follow the cohort.'}
      - {name: is_partial, data_type: boolean, description: 'Whether ex and person_years_above count only the years before followed_to_age.'}
      - {name: mx, data_type: double, description: 'Death rate per person-year: the mean of the two calendar years in which the cohort has this age.'}
      - {name: ax, data_type: double, description: 'Years lived in the interval by those who die in it.'}
      - {name: qx, data_type: double, description: 'Probability of dying in the interval.'}
      - {name: lx, data_type: double, description: "Survivors at the interval's start, of 100,000."}
      - {name: dx, data_type: double, description: 'Deaths in the interval, of 100,000.'}
      - {name: person_years, data_type: double, description: 'Person-years lived in the interval (Lx).'}
      - {name: person_years_above, data_type: double, description: "Person-years lived from the interval's start on (Tx)."}
      - {name: ex, data_type: double, description: "Remaining life expectancy at the interval's start, in years."}
      - {name: is_corrected, data_type: boolean, description: 'Whether a constant hazard replaced the usual ax, to keep qx below 1.'}
      - {name: first_age, data_type: integer, description: 'Age from which the cohort is followed, with 100,000 alive: its age in the first year, if it was born before.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
