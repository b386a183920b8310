"""Smooth surfaces of death rates, and single ages from age groups."""
