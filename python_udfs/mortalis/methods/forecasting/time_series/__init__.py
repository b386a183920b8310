"""Time series for a model's indices: random walks and ARIMA."""
