models:
  - name: dim_subgroup
    description: One row for each subgroup, with its place from the worst off to the best off.
    constraints:
      - type: primary_key
        columns: [subgroup]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: label, data_type: varchar, description: The name to show.}
      - {name: sort_order, data_type: integer, description: 'The order to show: all, the ranked ones, then the rest.'}
      - {name: subgroup_rank, data_type: integer, description: '1 is the worst off. NULL for all, unknown and unordered subgroups.'}
      - {name: direction, data_type: varchar, description: 'Which end has rank 1, and whether that is known or assumed.'}

unit_tests:
  - name: numbered_labels_are_ranked_by_number
    description: Each scale by itself; 10 comes after 2.
    model: dim_subgroup
    overrides: {vars: {subgroup_order: []}}
    given:
      - input: ref('fct_mortality')
        format: sql
        rows: select unnest(['10', '2', 'affluence_01_02', 'affluence_03', 'affluence_unknown', 'North']) as subgroup
      - {input: ref('fct_cause_mortality'), format: sql, rows: select 'all' as subgroup}
    expect:
      rows:
        - {subgroup: all, subgroup_rank: null}
        - {subgroup: '10', subgroup_rank: 2}
        - {subgroup: '2', subgroup_rank: 1}
        - {subgroup: 'affluence_01_02', subgroup_rank: 1}
        - {subgroup: 'affluence_03', subgroup_rank: 2}
        - {subgroup: 'affluence_unknown', subgroup_rank: null}
        - {subgroup: 'North', subgroup_rank: null}

  - name: labels_can_tell_the_direction
    description: A first label that says it is the best off reverses its scale.
    model: dim_subgroup
    overrides: {vars: {subgroup_order: []}}
    given:
      - input: ref('fct_mortality')
        format: sql
        rows: select unnest(['Q1 (least deprived)', 'Q2', 'upper', 'lower']) as subgroup
      - {input: ref('fct_cause_mortality'), format: sql, rows: select 'all' as subgroup}
    expect:
      rows:
        - {subgroup: all, subgroup_rank: null}
        - {subgroup: 'Q1 (least deprived)', subgroup_rank: 2}
        - {subgroup: 'Q2', subgroup_rank: 1}
        - {subgroup: 'upper', subgroup_rank: 2}
        - {subgroup: 'lower', subgroup_rank: 1}

  - name: subgroup_order_overrides
    description: Labels that it leaves out are unranked.
    model: dim_subgroup
    overrides: {vars: {subgroup_order: [3, 1]}}
    given:
      - input: ref('fct_mortality')
        format: sql
        rows: select unnest(['1', '2', '3']) as subgroup
      - {input: ref('fct_cause_mortality'), format: sql, rows: select 'all' as subgroup}
    expect:
      rows:
        - {subgroup: all, subgroup_rank: null}
        - {subgroup: '1', subgroup_rank: 2}
        - {subgroup: '2', subgroup_rank: null}
        - {subgroup: '3', subgroup_rank: 1}
