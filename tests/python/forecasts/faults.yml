forecast_sums_hold:
  - update forecast_rates set death_rate = death_rate * 1.01 where cause = 'ischaemic' and age = 70
  - delete from forecast_rates where cause = 'all' and sex = 'female'
  - update forecast_rates set death_rate = death_rate * 9 where sex = 'total' and age = 70
forecast_bounds_are_ordered:
  - update forecast_rates set upper_95 = lower_80 where age = 70
  - update forecast_life_expectancy set lower_80 = null where age = 65
