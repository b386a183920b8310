"""Pandemics and wars: finding their years, and counting their excess deaths."""
