macros:
  - name: doubt_of_fits
    description: >
      The doubt about a summary that used only some of the aging fits: under `fewest` say nothing, and under half are a
      biased choice.
  - name: doubt_of_smoothed_fits
    description: The doubt about a test on fits to smoothed rates, from the column is_smoothed.
