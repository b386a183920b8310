models:
  - name: life_expectancy_segments
    description: >
      Life expectancy's trend as a continuous broken line, with the number of breaks chosen by BIC:
      one row for each series and segment.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, segment]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: residual_autocorrelation, data_type: double, description: "Of the whole line's successive residuals; the intervals allow for it."}
      - {name: bic, data_type: double, description: 'Bayesian information criterion of the whole line.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}

unit_tests:
  - name: a_trend_skips_incomparable_years_and_flags_doubtful_ones
    model: life_expectancy_segments
    overrides:
      vars: {pooled_years: 1, max_breaks: 3, segments_first_year: 1999, segments_last_year: 2010}
    given:
      - input: ref('longevity')
        format: csv
        rows: |
          population,sex,subgroup,year,first_age,life_expectancy,status,is_reliable
          A,male,all,1999,50,30,ok,true
          A,male,all,1998,0,50,ok,true
          A,male,all,2000,0,70,ok,true
          A,male,all,2001,0,71,ok,true
          A,male,all,2002,0,72,ok,true
          A,male,all,2003,0,120,implausible,false
          B,male,all,2000,0,70,ok,true
          B,male,all,2001,0,60,unreliable,false
          B,male,all,2002,0,72,ok,true
    expect:
      format: csv
      rows: |
        population,first_year,last_year,status
        A,2000,2002,ok
        B,2000,2002,unreliable
