"""From a fit to simulated future rates whose sums hold."""
