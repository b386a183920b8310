models:
  - name: int_source_counts
    description: The counts of every series, with causes in the age groups that their source gives.
  - name: int_aging_counts
    description: The counts that aging is fitted to, observed or smoothed.
  - name: int_aging
    description: Each series' aging fits, rates and simpler laws, as lists.
  - name: int_smoothing
    description: Each smoothed surface and its fit, as lists.
  - name: int_expected_deaths
    description: Each series' cells, with the deaths expected at the rates of each of its references.
