aging_and_smoothing_lose_nothing:
  - delete from aging_fits where year = 2000 and sex = 'male'
  - update smoothed_rates set death_rate = death_rate * 1.01 where sex = 'male'
  - delete from smoothed_rates where sex = 'male' and cause = 'all'
