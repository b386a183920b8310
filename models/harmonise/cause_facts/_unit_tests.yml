unit_tests:
  - name: other_absorbs_a_ratio_as_far_as_it_can
    model: int_cause_mortality
    given:
      - input: ref('int_cause_cells')
        rows:
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: infectious, deaths: 10}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: other, deaths: 8}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: infectious, deaths: 10}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: other, deaths: 2}
      - input: ref('int_ratios')
        rows:
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 0, cause: infectious, ratio: 1.5}
          - {population: A, sex: male, subgroup: all, cause_scheme: six, year: 1990, age: 5, cause: infectious, ratio: 1.5}
    expect:
      rows:
        - {age: 0, cause: infectious, deaths: 15}
        - {age: 0, cause: other, deaths: 3}
        - {age: 5, cause: infectious, deaths: 12}
        - {age: 5, cause: other, deaths: 0}

  - name: a_share_of_a_wide_group_applies_to_each_age_in_it
    description: The source of causes has 50 deaths at 85-86, and the facts have 100.
    model: int_cause_cells
    given:
      - input: ref('int_aligned_counts')
        rows:
          - {tabulation_id: 1, age: 85, age_end: 86, deaths: 75}
          - {tabulation_id: 1, age: 86, age_end: 87, deaths: 25}
      - input: ref('int_cause_ages')
        rows:
          - {tabulation_id: 1, age: 85, cause_age: 85, is_fact: true}
          - {tabulation_id: 1, age: 86, cause_age: 85, is_fact: true}
      - input: ref('int_cause_shares')
        format: sql
        rows: |
          select
            1 as tabulation_id, 'six' as cause_scheme, 85 as cause_age, 10 as icd_revision,
            100 as group_deaths, 2 as group_cells, 50 as counted, 0 as ill_defined,
            unnest(['neoplasms', 'other']) as cause, unnest([10, 40]) as adjusted,
            unnest([10, 40]) as unadjusted
    expect:
      rows:
        - {age: 85, cause: neoplasms, deaths: 15, deaths_unadjusted: 7.5}
        - {age: 86, cause: neoplasms, deaths: 5, deaths_unadjusted: 2.5}
        - {age: 85, cause: other, deaths: 60, deaths_unadjusted: 30}
        - {age: 86, cause: other, deaths: 20, deaths_unadjusted: 10}
