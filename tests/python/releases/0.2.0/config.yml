data: [counts.csv]
files:
  counts.csv: {constants: {population: Simulated}}
forecast_horizon: 5
