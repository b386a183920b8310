deaths_are_conserved:
  - update fct_mortality set deaths = deaths + 0.01 where year = 1990 and age = 60
  - delete from fct_mortality where year = 1990
causes_sum_to_all_causes:
  - update fct_cause_mortality set deaths = deaths + 0.01 where year = 1990 and age = 60 and cause = 'other'
  - delete from fct_mortality where year = 1990
fct_mortality_population_is_in_dim_population: insert into fct_mortality (population) values ('Nowhere')
fct_mortality_subgroup_is_in_dim_subgroup: insert into fct_mortality (subgroup) values ('nobody')
fct_mortality_sex_is_known: insert into fct_mortality (sex) values ('neither')
fct_cause_mortality_cause_is_in_dim_cause: insert into fct_cause_mortality (cause_scheme, cause) values ('eight', 'none')
fct_cause_mortality_population_is_in_dim_population: insert into fct_cause_mortality (population) values ('Nowhere')
