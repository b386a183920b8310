macros:
  - {name: forecast_block, description: "What to group series by, so that a joint model gets all that it joins."}
  - {name: forecast_settings, description: "The named arguments that every forecast takes."}
  - {name: forecast_input, description: "The cells that forecasts and backtests read."}
