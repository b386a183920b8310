# Calazans and Queiroz: causes of death forecast from the all-cause Lee-Carter index.
#   mortalis build YOUR_FILES --config examples/papers/calazans_queiroz.yml
# Give deaths by cause and a population, for twenty years or more.

# They use four groups of causes; these six hold three of them.
cause_schemes: [six]

# They fit 1979 to 2010 and compare the forecast with 2011 to 2017. To hold years back in the same
# way, set forecast_last_year.
forecast_models: [cause_linked]
forecast_horizon: 20
forecast_intervals: classic

# Plain least squares on the age groups as given.
forecast_options:
  cause_linked: {smooth_first: false, spread_open_age: false}
backtest_origins: []
