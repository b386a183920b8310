"""Readers of person-level files: registers, follow-up spells, and one row for each death."""
