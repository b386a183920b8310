macros:
  - name: doubt_of_fits
    description: >
      The doubt about a summary that used only some of the aging fits: under `fewest` say nothing, and under half are a
      biased choice.
  - name: doubt_of_smoothed_fits
    description: The doubt about a test on fits to smoothed rates, from the column is_smoothed.
  - name: span_of_fits
    description: The first and last year of the aging fits that a test uses, how many fits there are, and whether any is smoothed.
  - name: tests_of_fits
    description: >
      The rows of two relations of tests on aging fits, with the columns of each one's `result` of meta_analysis, and its
      verdict. A test needs `fewest` fits.
