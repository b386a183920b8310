unit_tests:
  - name: a_group_keeps_what_its_parts_leave
    description: Circulatory beside ischaemic, which is beside infarction.
    model: int_net_deaths
    given:
      - input: ref('int_listed_deaths')
        rows:
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: icd10, age: 0, age_end: 5, cause_list: icd10, code: I00-I99, deaths: 60}
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: icd10, age: 0, age_end: 5, cause_list: icd10, code: I20-I25, deaths: 25}
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: icd10, age: 0, age_end: 5, cause_list: icd10, code: I21, deaths: 20}
      - input: ref('int_nested_labels')
        rows: []
      - input: ref('int_counted_codes')
        format: sql
        rows: |
          select * from (values
            ('s', 'icd10', 'I20-I25', ['I00-I99']),
            ('s', 'icd10', 'I21', ['I20-I25', 'I00-I99'])
          ) as t (source, cause_list, code, wider_codes)
    expect:
      rows:
        - {code: I21, deaths: 20, is_residual: false}
        - {code: I20-I25, deaths: 5, is_residual: true}
        - {code: I00-I99, deaths: 35, is_residual: true}

  - name: unknown_ages_follow_their_own_cause
    description: Or all deaths, where the cause has none of known age.
    model: int_spread_deaths
    given:
      - input: ref('int_tabulated_deaths')
        rows:
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: label, age: 0, age_end: 50, cause_list: label, code: young, deaths: 10}
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: label, age: 50, age_end: 1000, cause_list: label, code: old, deaths: 30}
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: label, cause_list: label, code: young, deaths: 2}
          - {source: s, population: A, sex: male, subgroup: all, year: 2000, tabulation: label, cause_list: label, code: rare, deaths: 4}
    expect:
      rows:
        - {code: young, age: 0, deaths: 2}
        - {code: young, age: 50, deaths: 0}
        - {code: rare, age: 0, deaths: 1}
        - {code: rare, age: 50, deaths: 3}
