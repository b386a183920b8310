"""What one cell says: an age, a cause, a sex, a year, a number or a country."""
