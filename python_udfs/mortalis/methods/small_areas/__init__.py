"""Life expectancy of small populations, each borrowing strength from the others."""
