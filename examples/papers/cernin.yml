# Černín: multinomial models of causes that compete, for two populations together.
#   mortalis build YOUR_FILES --config examples/papers/cernin.yml
# Give deaths by cause and a population, for two or more populations and twenty years or more.

cause_schemes: [six]

# The thesis fits 1968 to 2005 and forecasts nine years. To fit the same years, set
# forecast_first_year and forecast_last_year. Its table 4.3 also has multinomial_m1, _m2 and _m4.
forecast_models: [multinomial_m0, multinomial_m5]
coherent_over: population
forecast_horizon: 9
forecast_intervals: classic
forecast_levels: [50, 90]

# For chapter 6, build again with bootstrap, metropolis or nuts.
multinomial_uncertainty: hessian

# Section 7.1 gives each cause's index an ARIMA of its own.
forecast_options:
  multinomial_m0: {index_model: arima}

# Tables 7.1 and 7.2 score forecasts of nine years that were held back.
backtest_horizon: 9
