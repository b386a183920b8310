"""A user's own view of the future, laid over a model's forecast."""
