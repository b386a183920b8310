life_tables_add_up:
  - update life_tables set qx = 1.2 where year = 2000 and age = 80
  - update life_tables set dx = dx + 1 where year = 2000 and age = 80
  - update longevity set life_expectancy = life_expectancy + 1e-6 where year = 2000
  - delete from life_tables where year = 2000
  - delete from longevity where year = 2000
decomposition_sums_to_gap:
  - update life_expectancy_decomposition set contribution = contribution + 1e-6 where age = 60
  - delete from life_expectancy_decomposition where cause = 'neoplasms'
  - delete from life_expectancy_decomposition where comparison = 'whole_period'
decrements_sum_to_life_table:
  - update multiple_decrement_tables set dx = dx * 1.001 where cause = 'external' and age = 20
  - delete from multiple_decrement_tables where year = 2000
