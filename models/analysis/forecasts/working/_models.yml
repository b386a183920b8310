models:
  - name: int_forecasts
    description: >
      Every result of every forecasting model, as one struct of lists for each population, so that
      nothing is fitted twice.
