"""Forecasts. `pipeline.forecast` runs any model of `models/` on the series of `surface`.

Arrays are indexed [age, year], and simulated paths [age, year, path].
"""
