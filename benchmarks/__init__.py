"""Measures speed and memory; see docs/validation/performance.md."""
