"""The default forecast: a filtered jump-off, five estimates of the trend, and a learnt spread."""
