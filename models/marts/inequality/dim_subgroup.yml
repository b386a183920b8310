models:
  - name: dim_subgroup
    description: One row for each subgroup, with its place from the worst off to the best off.
    data_tests:
      - sound_table: {arguments: {grain: [subgroup]}}
    columns:
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: label, data_type: varchar, description: The name to show.}
      - {name: sort_order, data_type: integer, description: 'The order to show: all, the ranked ones, then the rest.'}
      - {name: subgroup_rank, data_type: integer, description: '1 is the worst off. NULL for all, unknown and unordered subgroups.'}
      - {name: direction, data_type: varchar, description: 'Which end has rank 1, and whether that is known or assumed.'}
