"""Laws of mortality fitted to adult ages, and the rate of aging."""
