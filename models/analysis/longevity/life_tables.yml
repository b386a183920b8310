models:
  - name: life_tables
    description: >
      Period life tables with radix 100,000: one row for each series, year and age interval.
      longevity says how each table is closed and how far to trust it.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: life_lost, data_type: double, description: 'Mean remaining life expectancy of those who die in the interval, in years.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
