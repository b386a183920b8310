models:
  - name: int_subgroup_periods
    description: The periods over which each population's subgroups are summarised.
