# Kallestrup-Lamb and Rosenskjold (2017): mortality and its forecasts by affluence.
#   mortalis build YOUR_FILES --config examples/papers/kallestrup_lamb_rosenskjold.yml
# Give a register of people with income and wealth, or counts by ranked subgroup.

# The index and its groups. For Danish women they also set affluence_merged_groups: {female: [[1, 2]]}.
income_weight: 15
affluence_groups: 10
affluence_freeze_age: 67
affluence_ages: [51, 95]

# Their age bands and periods. Periods outside your data give no rows.
inequality_ages: [51, 68, 80]
inequality_periods:
  [[1985, 1995], [1995, 2012], [1985, 1989], [1990, 1994], [1995, 1999], [2000, 2004], [2005, 2009], [2010, 2012]]

# Their Lee-Carter is refitted to life expectancy, which is lee_miller here.
forecast_models: [lee_miller, li_lee, common_factor]
forecast_options:
  lee_miller: {smooth_first: true}
  li_lee: {smooth_first: true}
  common_factor: {smooth_first: true}
coherent_over: subgroup
forecast_horizon: 35
backtest_origins: []
