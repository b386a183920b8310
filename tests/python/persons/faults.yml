no_small_cell_is_published:
  - update fct_mortality set deaths = -1 where age = 60
  - update fct_cause_mortality set deaths = -1 where age = 60
