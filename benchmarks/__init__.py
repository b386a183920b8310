"""Measures speed and memory; see docs/performance.md."""
