models:
  - name: life_tables
    description: >
      Period life tables with radix 100,000: one row for each series, year and age interval.
      longevity says how each table is closed and how far to trust it.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: mx, data_type: double, description: 'Death rate per person-year; smoothed at the oldest ages.'}
      - {name: ax, data_type: double, description: 'Years lived in the interval by those who die in it.'}
      - {name: qx, data_type: double, description: 'Probability of dying in the interval.'}
      - {name: lx, data_type: double, description: "Survivors at the interval's start, of 100,000."}
      - {name: dx, data_type: double, description: 'Deaths in the interval, of 100,000.'}
      - {name: person_years, data_type: double, description: 'Person-years lived in the interval (Lx).'}
      - {name: person_years_above, data_type: double, description: "Person-years lived from the interval's start on (Tx)."}
      - {name: ex, data_type: double, description: "Remaining life expectancy at the interval's start, in years."}
      - {name: is_corrected, data_type: boolean, description: 'Whether a constant hazard replaced the usual ax, to keep qx below 1.'}
      - {name: ex_se, data_type: double, description: 'Standard error of ex, in years.'}
      - {name: is_fitted, data_type: boolean, description: 'Whether mx is smoothed, extended or pooled, and so not deaths / exposure.'}

  - name: longevity
    description: >
      Life expectancy and the distribution of ages at death: one row for each series and year, also
      where no life table could be built.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: first_age, data_type: integer, description: 'First age of the life table, in years.'}
      - {name: last_age, data_type: integer, description: 'Age at which a partial life expectancy stops; NULL for a whole one.'}
      - {name: life_expectancy, data_type: double, description: 'Remaining years of life at first_age; only those before last_age, if that is set.'}
      - {name: life_expectancy_se, data_type: double, description: 'Standard error of life_expectancy, in years.'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: life_expectancy_65, data_type: double, description: 'Remaining years of life at age 65; NULL if no interval starts there.'}
      - {name: lower_quartile_age, data_type: double, description: 'Age by which a quarter have died.'}
      - {name: median_age, data_type: double, description: 'Age by which half have died.'}
      - {name: upper_quartile_age, data_type: double, description: 'Age by which three quarters have died.'}
      - {name: modal_age, data_type: double, description: 'Most common age at death above 5.'}
      - {name: lifespan_disparity, data_type: double, description: 'Mean years of life expectancy lost at death (e-dagger).'}
      - {name: entropy, data_type: double, description: 'lifespan_disparity / life_expectancy.'}
      - {name: gini, data_type: double, description: 'Gini coefficient of the years lived from first_age, from 0 to 1.'}
      - {name: deaths, data_type: double, description: 'Deaths behind the table, over first_year to last_year.'}
      - {name: exposure, data_type: double, description: 'Person-years behind the table, over first_year to last_year.'}
      - {name: open_age, data_type: integer, description: 'Start of the open interval; NULL in a partial table.'}
      - {name: fitted_from_age, data_type: integer, description: 'First age whose rate is smoothed, extended or pooled; NULL if none is.'}
      - {name: closing, data_type: varchar, description: "Source of the last interval's rate: observed, kannisto, extended, pooled or partial."}
      - {name: is_reliable, data_type: boolean, description: 'False if there is no table, or it is too uncertain or implausible to quote.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: first_year, data_type: integer, description: 'First year pooled into the table.'}
      - {name: last_year, data_type: integer, description: 'Last year pooled into the table.'}

  - name: cohort_life_tables
    description: >
      Life tables of birth cohorts, read along the diagonals of the period rates: one row for each
      series, year of birth and single age. A cohort not yet followed to age 100 has a partial
      table.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, birth_year, age]}}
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
