"""Trends in a series of estimates: broken lines, and pooled tests."""
