models:
  - name: longevity
    description: >
      Life expectancy and the distribution of ages at death: one row for each series and year, also
      where no life table could be built.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: smoothed_modal_age, data_type: double, description: 'The same from deaths smoothed over age; steadier from year to year.'}
      - {name: lifespan_disparity, data_type: double, description: 'Mean years of life expectancy lost at death (e-dagger).'}
      - {name: entropy, data_type: double, description: 'lifespan_disparity / life_expectancy.'}
      - {name: gini, data_type: double, description: 'Gini coefficient of the years lived from first_age, from 0 to 1.'}
      - {name: deaths, data_type: double, description: 'Deaths behind the table, over first_year to last_year.'}
      - {name: exposure, data_type: double, description: 'Person-years behind the table, over first_year to last_year.'}
      - {name: open_age, data_type: integer, description: 'Start of the open interval; NULL in a partial table.'}
      - {name: fitted_from_age, data_type: integer, description: 'First age whose rate is smoothed, extended or pooled; NULL if none is.'}
      - {name: closing, data_type: varchar, description: "Source of the last interval's rate: observed, spread, kannisto, extended, pooled or partial."}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: age_end, data_type: integer, description: '{{ doc("age_end") }}'}
      - {name: first_year, data_type: integer, description: 'First year pooled into the table.'}
      - {name: last_year, data_type: integer, description: 'Last year pooled into the table.'}
