models:
  - name: best_practice_life_expectancy
    description: >
      The populations ranked by life expectancy at birth: one row for each population, sex and year
      with a reliable table that is open from age 80 or later.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: rank, data_type: integer, description: 'Place among the populations of this sex and year; 1 is the longest-lived.'}
      - {name: populations, data_type: integer, description: 'Number of populations ranked.'}
      - {name: leader, data_type: varchar, description: 'The population ranked first.'}
      - {name: best_practice, data_type: double, description: "The leader's life expectancy at birth, in years."}
      - {name: years_behind, data_type: double, description: 'best_practice less life_expectancy, in years.'}

  - name: frozen_life_expectancy
    description: >
      Life expectancy had old-age rates stayed as they were in one year: one row for each series and
      year from that year on.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: first_age, data_type: integer, description: 'First age of the life table, in years.'}
      - {name: last_age, data_type: integer, description: 'Age at which a partial life table stops; NULL for a whole one.'}
      - {name: frozen_from_age, data_type: integer, description: 'Age from which rates are frozen.'}
      - {name: frozen_at_year, data_type: integer, description: "Year whose rates are kept: the series' nearest to the setting frozen_at_year."}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: frozen_life_expectancy, data_type: double, description: 'Life expectancy at first_age with the frozen rates, in years.'}
      - {name: years_gained, data_type: double, description: 'Years owed to the change in rates from frozen_from_age.'}
      - {name: is_reliable, data_type: boolean, description: 'Whether the life table behind it is reliable; see longevity.'}

  - name: life_expectancy_segments
    description: >
      Life expectancy's trend as a continuous broken line, with the number of breaks chosen by BIC:
      one row for each series and segment.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, segment]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: segment, data_type: integer, description: 'Number of the segment, from 1.'}
      - {name: first_year, data_type: integer, description: "The segment's first year with data, after its break."}
      - {name: last_year, data_type: integer, description: "The segment's last year with data, up to the next break."}
      - {name: slope, data_type: double, description: 'Years of life expectancy gained each calendar year.'}
      - {name: slope_se, data_type: double, description: 'Standard error of slope.'}
      - {name: lower_95, data_type: double, description: "Lower bound of the slope's 95% interval."}
      - {name: upper_95, data_type: double, description: "Upper bound of the slope's 95% interval."}
      - {name: break_year, data_type: double, description: 'The break that starts the segment, as a fractional year; NULL for the first.'}
      - {name: break_se, data_type: double, description: 'Standard error of break_year, in years.'}
      - {name: break_lower_95, data_type: double, description: "Lower bound of break_year's 95% interval."}
      - {name: break_upper_95, data_type: double, description: "Upper bound of break_year's 95% interval."}
      - {name: start_life_expectancy, data_type: double, description: "The line's value at break_year, or in the series' first year, in years."}
      - {name: end_life_expectancy, data_type: double, description: "The line's value at the next break, or in the series' last year, in years."}
      - {name: residual_sum_of_squares, data_type: double, description: 'Of the whole line, in squared years.'}
      - {name: residual_autocorrelation, data_type: double, description: "Of the whole line's successive residuals; the intervals assume 0."}
      - {name: bic, data_type: double, description: 'Bayesian information criterion of the whole line.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
