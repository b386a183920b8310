models:
  - name: int_backtests
    description: The scores and the status of every backtest, as lists, for each block of series.
