exposures:
  - name: report
    type: dashboard
    description: The offline page of charts that `mortalis report` writes.
    owner: {name: Mortalis}
    depends_on:
      - ref('aging_rates')
      - ref('backtest_scores')
      - ref('data_quality')
      - ref('dim_cause')
      - ref('dim_model')
      - ref('dim_population')
      - ref('dim_subgroup')
      - ref('fct_cause_mortality')
      - ref('life_expectancy_decomposition')
      - ref('life_expectancy_timeline')
      - ref('longevity')
      - ref('smoothed_rates')
      - ref('standardised_rates')
