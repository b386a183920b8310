deaths_are_conserved:
  - update fct_mortality set deaths = deaths + 0.01 where year = 1990 and age = 60
  - delete from fct_mortality where year = 1990
causes_sum_to_all_causes:
  - update fct_cause_mortality set deaths = deaths + 0.01 where year = 1990 and age = 60 and cause = 'other'
  - delete from fct_mortality where year = 1990
