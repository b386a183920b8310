"""The estimators that the models of `models/` are presets of."""
