models:
  - name: int_aging_counts
    description: The counts that aging is fitted to, observed or smoothed.
  - name: int_aging
    description: Each series' aging fits, rates and simpler laws, as lists.
  - name: int_smoothing
    description: Each smoothed surface and its fit, as lists.
