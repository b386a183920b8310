"""What is published of a forecast: rates, life expectancy, annuities, shares of causes."""
